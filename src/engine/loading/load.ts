// Puts a compiled program in the core, and decides from what it uses which reductions are safe.
// docs/reduction.md gives the reasons.

import { Op, Trait } from '../../../isa/opcodes.js';
import { Manner, MemoryModel, Setting } from '../../../isa/protocol.js';
import { Kind, UNDEFINED } from '../../../isa/values.js';
import { deepWatchKey } from '../../compiler/applications.js';
import { type Instruction, isRoutine, type Program, type Routine, type Target } from '../../compiler/program.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import type { Core } from '../core/core.js';
import type { Value } from '../core/exports.js';
import { bool, small } from '../core/values.js';
import { findDeadVariables } from './dead-variables.js';
import { exitsOfRecurringPlaces } from './recurring-places.js';
import { restoreFences, type TraceVersion, wasFence } from './trace-versions.js';
import { entryOf, mayRace, OBSERVERS, traitsOf } from './traits.js';

export const MEMORY_MODELS = { sc: MemoryModel.Sc, tso: MemoryModel.Tso, pso: MemoryModel.Pso };
export type MemoryModelName = keyof typeof MEMORY_MODELS;
export const DEFAULT_BUFFER_SIZE = 4;

export interface MachineOptions {
  /** The default is `sc`. */
  memory?: MemoryModelName;
  /** How many stores a thread's buffer holds. */
  bufferSize?: number;
  /** The default is true for Harmony and false for CXL. */
  reduce?: boolean;
  /** A method in which no fair execution may keep a thread for ever. */
  starvation?: string;
  /** Demands that every execution ends with all processes blocked. */
  blocking?: boolean;
  /** Tells threads apart even where the program does not. */
  distinctThreads?: boolean;
}

export interface ReplayOptions {
  /** Loads the program as a saved trace of this version needs it. */
  traceVersion?: TraceVersion;
}

/** A world and a bag of contexts. Each thread keeps its position, and one that has ended is 0. */
export interface Configuration {
  world: number;
  bag: Value[];
}

/** A program that is in a core, ready to run. */
export interface Machine {
  core: Core;
  program: Program;
  initial: Configuration;
  isReduced: boolean;
  /** The `Manner` in which the search makes its moves. */
  searchManner: number;
  hasPlainAccesses: boolean;
  numbersThreads: boolean;
  /** Whether there is starvation or a leads-to property to check. */
  hasLiveness: boolean;
  /** Whether the program looks at where other threads are. */
  observesThreads: boolean;
  /** The methods that `--starvation` names. */
  starving: Routine[];
  /** The oldest version under which the program's traces replay. */
  traceVersion: TraceVersion;
}

/** The instructions of the methods that the program can reach, so that an unused part of a module costs nothing. */
function reachableCode(program: Program): Instruction[] {
  const reachable = new Set([program.main]);
  for (const method of reachable) for (const used of method.uses) reachable.add(used);
  return program.code.filter(({ method }) => reachable.has(method));
}

function findStarving(program: Program, name: string): Routine[] {
  const [, module, bare] = /^(?:(.*)\.)?(.*)$/s.exec(name) ?? [];
  const all = program.targets.filter(isRoutine).filter((method) => method !== program.main && method.name !== 'lambda');
  // A module also goes by its file's name, which differs from the imported one under -m.
  const isInFile = ({ start }: Routine): boolean =>
    program.code[start].at.source.name.replace(/^.*[\\/]|\.\w+$/g, '') === module;
  const methods = module === undefined ? all : (program.moduleMethods.get(module) ?? all.filter(isInFile));
  const found = methods.filter((method) => method.name === bare);
  if (found.length > 0) return found;
  const hint =
    methods.length === 0 && module
      ? suggest(module, program.moduleMethods.keys(), 'modules')
      : suggest(
          bare,
          methods.map((method) => method.name),
          'methods',
        );
  throw new InputError('usage', `--starvation ${name}: the program has no such method`, undefined, hint);
}

function describeWatches(
  { values }: Core,
  program: Program,
  starving: Routine[],
  watchesLabels: boolean,
  starvationKey: Value,
): Value {
  const watch = (key: Value, start: number, end: number, includesCalls: boolean): Value =>
    values.internal([key, small(start), small(end), bool(includesCalls)]);
  const within = (key: Value, target: Target): Value => watch(key, entryOf(target), target.end, true);
  const watches = [
    ...[...program.watched].map((target) => within(deepWatchKey({ values }, target.value), target)),
    ...starving.map((method) => within(starvationKey, method)),
    ...(watchesLabels ? program.labels : []).flatMap(({ name, value, start }) =>
      [values.string(name), value].map((key) => watch(key, start, start + 1, false)),
    ),
  ];
  return watches.length > 0 ? values.internal(watches) : UNDEFINED;
}

export function loadProgram(core: Core, program: Program, options: MachineOptions & ReplayOptions): Machine {
  const { wasm, values } = core;
  const reachable = reachableCode(program);
  const ops = new Set(reachable.map(({ op }) => op));
  const uses = (...some: Op[]): boolean => some.some((op) => ops.has(op));
  const isCxl = program.dialect === 'cxl';
  const isReduced = options.reduce ?? !isCxl;
  const memory = MEMORY_MODELS[options.memory ?? 'sc'];
  const starving = options.starvation === undefined ? [] : findStarving(program, options.starvation);
  const hasLiveness =
    starving.length > 0 || program.properties.some((property) => !property.isAssumed && property.claims.length > 0);
  const numbersThreads = Boolean(options.distinctThreads) || hasLiveness || uses(Op.Ident, Op.On);
  const contextsAreValues = uses(Op.Save, Op.Stop);
  const mayFold = isReduced && !options.blocking;
  // A new thread takes the first free number, so through `me()` it can tell whether another has ended.
  const startsLate = reachable.some(({ op, method }) => op === Op.Go || (op === Op.Spawn && method !== program.main));
  const observesThreads = uses(...OBSERVERS) || (uses(Op.Ident) && startsLate);
  const foldsSteps = mayFold && !observesThreads && !(isCxl && uses(Op.Del, Op.Stop));
  const dropsVariables = !(isCxl && contextsAreValues);
  const keepsNames = !isReduced || contextsAreValues || uses(Op.NameTag, Op.AtLabel, Op.Processes);
  const searchManner =
    (foldsSteps ? Manner.FoldsSteps : 0) |
    (isReduced && dropsVariables ? Manner.DropsDeadVariables : 0) |
    (keepsNames ? 0 : Manner.DropsName);

  const rules = {
    program,
    uses,
    isWeak: memory !== MemoryModel.Sc,
    watched: new Set([...program.watched, ...starving]),
  };
  // A saved context loses its dead variables in every mode, so a message must keep its own alive.
  if (contextsAreValues) for (const instruction of program.code) instruction.traits &= ~Trait.MessageOnly;
  if (options.traceVersion === 1) restoreFences(program.code);
  const dead = dropsVariables ? findDeadVariables(program.code, values) : [];
  // `on` sees a thread only where it rests, and a place may have no shared access of its own.
  for (const target of program.watched) program.code[entryOf(target)].traits |= Trait.Break;
  const isBreak = (pc: number): boolean =>
    ((program.code[pc].traits | traitsOf(program.code[pc], rules)) & Trait.Break) !== 0;
  const exits = options.traceVersion === 1 ? [] : exitsOfRecurringPlaces(program, isBreak);
  for (const pc of exits) program.code[pc].traits |= Trait.Break;
  wasm.allocateCode(program.code.length);
  program.code.forEach((instruction, pc) => {
    const { op, traits, a, b, c } = instruction;
    wasm.setInstruction(pc, op, traits | traitsOf(instruction, rules), a, b, c, dead[pc] ?? 0);
  });

  const starvationKey = values.record(Kind.List, []);
  const settings: [Setting, number | boolean][] = [
    [Setting.MemoryModel, memory],
    [Setting.BufferSize, options.bufferSize ?? DEFAULT_BUFFER_SIZE],
    [Setting.FoldChoices, mayFold],
    [Setting.SearchManner, searchManner],
    [Setting.Fairness, hasLiveness],
    [Setting.NumberThreads, numbersThreads],
    [Setting.HandsOnNumbers, options.traceVersion === 1],
    [Setting.ObserveAll, uses(Op.Processes)],
    [Setting.HasObservers, uses(...OBSERVERS)],
    [Setting.UsesLinks, uses(Op.LoadLinked)],
    [Setting.Targets, values.internal(program.targets.map(({ start }) => small(start)))],
    [Setting.TargetNames, values.internal(program.targets.map(({ name }) => values.string(name)))],
    [Setting.GlobalNames, values.internal(program.globals.map(({ name }) => values.string(name)))],
    [Setting.SequentialGlobals, values.internal(program.globals.map(({ isSequential }) => bool(isSequential)))],
    [Setting.Watches, describeWatches(core, program, starving, uses(Op.AtLabel, Op.CountLabel), starvationKey)],
    [Setting.StarvationWatch, starvationKey],
  ];
  for (const [setting, word] of settings) wasm.configure(setting, Number(word));

  const world = values.world(program.globals.map(() => UNDEFINED));
  const initial = { world, bag: [wasm.initialContext(program.main.value, program.main.slots)] };
  const isInverse = program.milestones.length > 0;
  const needsVersion2 =
    (rules.isWeak && reachable.some(wasFence)) || exits.length > 0 || (numbersThreads && startsLate) || isInverse;
  const hasPlainAccesses = reachable.some((instruction) => mayRace(instruction, program));
  return {
    core,
    program,
    initial,
    isReduced,
    hasPlainAccesses,
    searchManner,
    numbersThreads,
    hasLiveness,
    observesThreads,
    starving,
    traceVersion: needsVersion2 ? 2 : 1,
  };
}
