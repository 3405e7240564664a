import { Halt } from '../../../isa/protocol.js';
import type { CoreExports } from './exports.js';

/** Thrown through the core when the search has been halted. */
export class Halted extends Error {}

/** One worker's instance of the core. `checkClock` may halt the search during a long step. */
export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  checkClock: () => void = () => {},
): CoreExports {
  const unwind = (): never => {
    throw new Halted();
  };
  const poll = (): void => {
    checkClock();
    if (wasm.haltReason() !== Halt.Running) unwind();
  };
  const instance = new WebAssembly.Instance(module, { env: { memory }, host: { unwind, poll } });
  const wasm = instance.exports as unknown as CoreExports;
  return wasm;
}
