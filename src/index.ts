// The library. docs/api.md shows it in use.

export { type Checked, type CheckOptions, check } from './checks/check.js';
export { type CompareOptions, type CompareRow, type Comparison, compare } from './checks/compare.js';
export { type CompiledProgram, compile } from './checks/compiled.js';
export { checkImplements, type ImplementsOptions, type ImplementsResult } from './checks/implements.js';
export { checkInductive, type InductiveOptions, type InductiveResult } from './checks/inductive.js';
export { galleryLocks } from './checks/locks.js';
export type { CheckResult, CutShort, OutputSummary, Progress, PropertyResult, Verdict } from './checks/result.js';
export type { ProgramOptions } from './compiler/compile.js';
export { type Diagnostic, InputError } from './language/diagnostic.js';
export { type LitmusOptions, type LitmusResult, runLitmus } from './litmus/litmus.js';
export { type SimulateOptions, type Simulation, type SimulationRow, simulate } from './simulate/simulate.js';
export type { Issue, Trace, TraceEvent, TraceThread, Turn } from './trace/trace.js';
