import type { ProgramOptions } from '../compiler/compile.js';
import { Formatter } from '../compiler/formatter.js';
import { type ListedInstruction, listProgram } from '../compiler/listing.js';
import type { Diagnostic } from '../frontend/common/diagnostic.js';
import type { Dialect } from '../frontend/common/source.js';
import { withMachine } from './run.js';

export interface CompiledProgram {
  dialect: Dialect;
  instructions: ListedInstruction[];
  sharedVariables: string[];
  warnings: Diagnostic[];
}

/** Compiles a program without running it. Bad input throws an `InputError`. */
export function compile(options: ProgramOptions): Promise<CompiledProgram> {
  return withMachine(options, ({ core, program }) => ({
    dialect: program.dialect,
    instructions: listProgram(program, new Formatter(core.values, program)),
    sharedVariables: program.globals.map(({ name }) => name),
    warnings: program.warnings,
  }));
}
