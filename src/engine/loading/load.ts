// Puts a compiled program in the core.

import { Op, Trait } from '../../../isa/opcodes.js';
import { Setting } from '../../../isa/protocol.js';
import { Kind, UNDEFINED } from '../../../isa/values.js';
import type { Program, Routine } from '../../compiler/program.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import type { Core } from '../core/core.js';
import { bool, small } from '../core/values.js';
import { markOrderFreeLoops } from '../symmetry/quantifiers.js';
import { isInAllocator, markAllocator } from './allocator.js';
import { findCallees, markCalls } from './callees.js';
import { findDeadVariables } from './dead-variables.js';
import type { Machine, MachineOptions, ReplayOptions } from './machine.js';
import { bufferSizeOf, hasWindow, isWeak, MEMORY_MODELS } from './memory-models.js';
import { markOrderings } from './orderings.js';
import { exitsOfRecurringPlaces } from './recurring-places.js';
import { chooseReductions, type Reductions } from './reductions.js';
import { hasOldWeakRules, restoreFences, wasFence } from './trace-versions.js';
import { entryOf, mayRace, OBSERVERS, traitsOf } from './traits.js';
import { Usage } from './usage.js';
import { describeWatches, findStarving } from './watches.js';

/** Gives each instruction its traits. Returns whether a step ends anywhere that it did not in version 1 of the traces. */
function markSteps(
  program: Program,
  usage: Usage,
  starving: Routine[],
  options: MachineOptions & ReplayOptions,
): boolean {
  const { code } = program;
  const rules = {
    program,
    uses: usage.uses,
    isWeak: isWeak(options.memory),
    hasWindow: hasWindow(options.memory),
    watched: new Set([...program.watched, ...starving]),
  };
  if (options.traceVersion === 1) restoreFences(code);
  // A saved context loses its dead variables in every mode, so a message must keep its own alive.
  if (usage.contextsAreValues) for (const instruction of code) instruction.traits &= ~Trait.MessageOnly;
  const added = code.map((instruction) => {
    checkpoint();
    return traitsOf(instruction, rules);
  });
  for (const [pc, traits] of added.entries()) code[pc].traits |= traits;
  // `on` sees a thread only where it rests, and a place may have no shared access of its own.
  for (const target of program.watched) code[entryOf(target)].traits |= Trait.Break;
  const isBreak = (pc: number): boolean => (code[pc].traits & Trait.Break) !== 0;
  const exits = options.traceVersion === 1 ? [] : exitsOfRecurringPlaces(program, isBreak);
  for (const pc of exits) code[pc].traits |= Trait.Break;
  return exits.length > 0;
}

function loadCode({ wasm, values }: Core, { code }: Program, { findsDeadVariables }: Reductions): void {
  const dead = findsDeadVariables ? findDeadVariables(code, values) : [];
  wasm.allocateCode(code.length);
  for (const [pc, { op, traits, a, b, c }] of code.entries()) {
    checkpoint();
    wasm.setInstruction(pc, op, traits, a, b, c, dead[pc] ?? 0);
  }
}

export function loadProgram(core: Core, program: Program, options: MachineOptions & ReplayOptions): Machine {
  const { wasm, values } = core;
  const usage = new Usage(program);
  const { uses } = usage;
  const { starvation, traceVersion } = options;
  const namesakes =
    starvation === undefined ? [] : findStarving(program, starvation.slice(starvation.lastIndexOf('.') + 1));
  const starving = starvation === undefined || traceVersion === 1 ? namesakes : findStarving(program, starvation);
  const hasLiveness =
    starving.length > 0 || program.properties.some((property) => !property.isAssumed && property.claims.length > 0);
  const reductions = chooseReductions(program.dialect, usage, options, hasLiveness);
  const hasNewBreaks = markSteps(program, usage, starving, options);
  markOrderings(program.code, options.memory ?? 'sc');
  const hasOldRules = hasOldWeakRules(traceVersion);
  markAllocator(program.code);
  const callees = hasWindow(options.memory) && !hasOldRules ? findCallees(program, usage.instructions, values) : [];
  markCalls(program.code, callees.length > 0);
  if (reductions.seeksSymmetry) markOrderFreeLoops(program.code);
  loadCode(core, program, reductions);

  const starvationKey = values.record(Kind.List, []);
  const settings: [Setting, number | boolean][] = [
    [Setting.MemoryModel, MEMORY_MODELS[options.memory ?? 'sc'].id],
    [Setting.BufferSize, bufferSizeOf(options)],
    [Setting.FoldChoices, reductions.foldsChoices],
    [Setting.SearchManner, reductions.searchManner],
    [Setting.Fairness, hasLiveness],
    [Setting.NumberThreads, reductions.numbersThreads],
    [Setting.HandsOnNumbers, traceVersion === 1],
    [Setting.OldWeakRules, hasOldRules],
    [Setting.AllowsDeadEnds, program.allowsDeadEnds ?? false],
    [Setting.Callees, callees.length > 0 && values.internal(callees)],
    [Setting.ObserveAll, uses(Op.Processes)],
    [Setting.HasObservers, uses(...OBSERVERS)],
    [Setting.UsesLinks, uses(Op.LoadLinked) || hasWindow(options.memory)],
    [Setting.KeepsOwnLink, program.keepsOwnLink ?? Boolean(hasWindow(options.memory) && options.spuriousFailures)],
    [Setting.Targets, values.internal(program.targets.map(({ start }) => small(start)))],
    [Setting.TargetNames, values.internal(program.targets.map(({ name }) => values.string(name)))],
    [Setting.GlobalNames, values.internal(program.globals.map(({ name }) => values.string(name)))],
    [Setting.SequentialGlobals, values.internal(program.globals.map(({ isSequential }) => bool(isSequential)))],
    [Setting.Watches, describeWatches(core, program, starving, uses(Op.AtLabel, Op.CountLabel), starvationKey)],
    [Setting.StarvationWatch, starvationKey],
  ];
  for (const [setting, word] of settings) wasm.configure(setting, Number(word));

  const needsVersion2 =
    hasNewBreaks ||
    starving.length !== namesakes.length ||
    program.milestones.length > 0 ||
    (reductions.numbersThreads && usage.startsLate) ||
    (isWeak(options.memory) && usage.instructions.some(wasFence));
  const needsVersion3 =
    hasWindow(options.memory) ||
    Boolean(program.spareTickets) ||
    (isWeak(options.memory) && usage.instructions.some(isInAllocator));
  const world = values.world(program.globals.map(() => UNDEFINED));
  return {
    ...reductions,
    core,
    program,
    memory: options.memory ?? 'sc',
    initial: { world, bag: [wasm.initialContext(program.main.value, program.main.slots)] },
    hasPlainAccesses: usage.instructions.some((instruction) => mayRace(instruction, program)),
    hasLiveness,
    starving,
    traceVersion: needsVersion3 && !hasOldRules ? 3 : needsVersion2 ? 2 : 1,
    bufferSize: bufferSizeOf(options),
  };
}
