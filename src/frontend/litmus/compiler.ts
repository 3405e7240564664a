// Compiles a litmus test to the machine. Registers are a thread's variables; as it ends, the thread
// publishes those that the test asks about, so that a final state's memory is the test's outcome.

import { Op } from '../../../isa/opcodes.js';
import { NONE } from '../../../isa/values.js';
import { Assembler } from '../../compiler/assembler.js';
import type { Program } from '../../compiler/program.js';
import type { Values } from '../../engine/core/values.js';
import type { Addresses } from './addresses.js';
import type { LitmusTest, Translation } from './test.js';
import { type Refusal, ThreadBuilder } from './thread-builder.js';

/** Each observed location becomes a shared variable of the same name. `refusals` gets what its assertions mean. */
export function compileLitmus(
  values: Values,
  test: LitmusTest,
  { emit }: Translation,
  addresses: Addresses,
  refusals: Refusal[],
): Program {
  const assembler = new Assembler(values, 'harmony');
  const { at, initial } = test;
  assembler.program.keepsOwnLink = true;
  const newBuilder = (): ThreadBuilder => new ThreadBuilder(assembler, addresses, refusals, at);
  assembler.program.allowsDeadEnds = true;
  test.threads.forEach((_, thread) => {
    const method = assembler.declareMethod(`P${thread}`);
    assembler.program.main.uses.add(method);
    assembler.defineMethod(method, at, (frame) => {
      frame.b = frame.c = NONE;
      emit(newBuilder(), thread);
    });
    assembler.push(method.value, at);
    assembler.push(NONE, at);
    assembler.emit(Op.Closure, at, { a: 2 });
    assembler.emit(Op.Spawn, at, { a: 1 });
  });
  for (const name of test.observed) assembler.global(name);
  const builder = newBuilder();
  for (const { name } of assembler.program.globals)
    builder.set(name, addresses.wordOf(initial.get(name)?.content ?? 0n));
  return assembler.finish(at);
}
