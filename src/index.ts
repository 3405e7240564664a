// The library. docs/api.md shows it in use.

export { type Checked, type CheckOptions, check } from './checks/check.js';
export { type CompiledProgram, compile } from './checks/compiled.js';
export { type Example, examples } from './checks/examples.js';
export { fences } from './checks/fences/fences.js';
export type { Barrier, FencesOptions, FencesResult } from './checks/fences/result.js';
export { type LitmusOptions, type LitmusResult, runLitmus } from './checks/litmus/litmus.js';
export { type CompareOptions, type CompareRow, type Comparison, compare } from './checks/locks/compare.js';
export { galleryLocks } from './checks/locks/locks.js';
export { checkFile, type FileResult, type FileTask } from './checks/many/check-file.js';
export { type CheckedFiles, type CheckFilesOptions, checkFiles } from './checks/many/check-files.js';
export { checkImplements, type ImplementsOptions, type ImplementsResult } from './checks/proofs/implements.js';
export { checkInductive, type InductiveOptions, type InductiveResult } from './checks/proofs/inductive.js';
export type { CheckResult, CutShort, OutputSummary, Progress, PropertyResult, Verdict } from './checks/result.js';
export { type SimulateOptions, type Simulation, type SimulationRow, simulate } from './checks/simulate/simulate.js';
export { type Cell, type CellResult, runCell } from './checks/sweeps/cell.js';
export type { Runner, Sweep } from './checks/sweeps/sweep.js';
export type { ProgramOptions } from './compiler/compile.js';
export { CompilationCutShort } from './compiler/limits.js';
export { type Diagnostic, InputError } from './frontend/common/diagnostic.js';
export type { Issue, Trace, TraceEvent, TraceThread, Turn } from './trace/trace.js';
