import { Halt } from '../../../isa/protocol.js';
import type { Banks } from '../../platform/platform.js';
import type { CoreExports } from './exports.js';

/** In the order of `BankCall`. */
const BANK_EXPORTS = 'load8 load16 load32 load64 store8 store16 store32 store64 clear take settle warm'.split(' ');

/** Thrown through the core when the search has been halted. */
export class Halted extends Error {}

/** One worker's instance of the core. `checkClock` may halt the search during a long step. */
export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  checkClock: () => void = () => {},
  askForBanks: () => boolean = () => false,
): CoreExports {
  const unwind = (): never => {
    throw new Halted();
  };
  const poll = (): void => {
    checkClock();
    if (wasm.haltReason() !== Halt.Running) unwind();
  };
  const instance = new WebAssembly.Instance(module, { env: { memory }, host: { unwind, poll, askForBanks } });
  const wasm = instance.exports as unknown as CoreExports;
  return wasm;
}

/** Each instance of the core calls instances of its own. */
export function linkBanks(wasm: CoreExports, { module, memories }: Banks): void {
  const calls = memories.flatMap((memory) => {
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    return BANK_EXPORTS.map((name) => exports[name]);
  });
  const first = wasm.table.grow(calls.length);
  for (const [i, call] of calls.entries()) wasm.table.set(first + i, call);
  wasm.useBanks(first);
}
