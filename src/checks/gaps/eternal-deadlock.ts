// Eternal threads may wait for ever, so a deadlock among them alone is no issue. It gets a warning.

import { Finding, ListName, MemoryModel, Register, Setting, Status } from '../../../isa/protocol.js';
import { UNDEFINED } from '../../../isa/values.js';
import type { Value } from '../../engine/core/exports.js';
import type { Configuration } from '../../engine/loading/machine.js';
import { MEMORY_MODELS } from '../../engine/loading/memory-models.js';
import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import { locationOf } from '../../frontend/common/source.js';
import { framesOf } from '../../trace/frames.js';
import { Detail } from '../../trace/replayer.js';
import type { Run } from '../run.js';
import { Waits } from './waits.js';

/** Endings in which the threads wait at the same places are much alike, so only so many of those are examined. */
const MAX_ALIKE = 16;
const MAX_EXAMINED = 400;
/** A top level that always takes the first option of a choice may never end. */
const MAX_INITIAL_MOVES = 1000;

const HINT =
  "That is a deadlock, which passes only because the threads are eternal. Without 'eternal', the check shows how it comes about.";

/** Some of the endings that the search has listed. Which, and in what order, does not depend on the workers. */
function sampleOfEndings({ machine, replayer }: Run): Configuration[] {
  const { wasm, values } = machine.core;
  const places = new Map<Value, string>();
  const placeOf = (context: Value): string => {
    const place = places.get(context) ?? `${framesOf(machine, context).map(({ pc }) => pc)}`;
    places.set(context, place);
    return place;
  };
  const byContent = (one: Configuration, other: Configuration): number =>
    one.bag.reduce(
      (order, context, i) => order || wasm.compare(context, other.bag[i]),
      wasm.compare(wasm.worldRecord(one.world), wasm.worldRecord(other.world)),
    );
  const groups = new Map<string, Configuration[]>();
  const list = ListName.FirstFinding + Finding.Final;
  for (let i = 0; i < wasm.listLength(list); i++) {
    machine.core.poll();
    const { world, bag } = replayer.configurationOf(wasm.listItem(list, i));
    const ending = { world, bag: values.sorted(bag.filter((context) => !replayer.hasStatus(context, Status.Monitor))) };
    const name = ending.bag.map(placeOf).sort().join(' ');
    const alike = groups.get(name) ?? [];
    if (alike.length === MAX_ALIKE && byContent(ending, alike[MAX_ALIKE - 1]) > 0) continue;
    groups.set(name, [...alike, ending].sort(byContent).slice(0, MAX_ALIKE));
  }
  const sorted = [...groups].sort(([one], [other]) => (one < other ? -1 : 1)).map(([, alike]) => alike);
  // One of each group comes before a second of any.
  const inTurn = Array.from({ length: MAX_ALIKE }, (_, rank) => sorted.flatMap((alike) => alike[rank] ?? []));
  return inTurn.flat().slice(0, MAX_EXAMINED);
}

/** The threads that the top level starts and that are not eternal, as they begin. */
function clientsOf({ machine, replayer }: Run): Value[] {
  let now = machine.initial;
  for (let moves = 0; moves < MAX_INITIAL_MOVES && replayer.hasStatus(now.bag[0], Status.Initialising); moves++)
    now = replayer.remake(now, { position: 0, move: 0 }, Detail.Nothing).after;
  const isOther = Status.Initialising | Status.Eternal | Status.Monitor;
  return now.bag.filter((context) => context && !replayer.hasStatus(context, isOther));
}

/** The threads of an ending that wait for themselves, by way of others. None of them waits for a client. */
function deadlocked({ machine, replayer, symmetry }: Run, ending: Configuration, clients: Value[]): Value[] {
  const { world, bag } = symmetry.tagging?.erase(ending) ?? ending;
  const threads = bag.map((context) => machine.core.wasm.withRegister(context, Register.Window, UNDEFINED));
  const waits = new Waits(replayer, { world, bag: threads });
  const idle = new Set(clients.flatMap((client) => waits.waitersForClient(client)));
  const waiters = threads.map((_, position) => (idle.has(position) ? [] : waits.waitersFor(position)));
  return threads.filter((_, position) => {
    const reached = new Set(waiters[position]);
    for (const waiter of reached) for (const next of waiters[waiter]) reached.add(next);
    return reached.has(position);
  });
}

function describe({ machine, inspector }: Run, threads: Value[]): Diagnostic {
  const sites = threads.map((context) => inspector.siteOf(inspector.restingPc(context), context)).sort((a, b) => a - b);
  const spans = sites.map((pc) => machine.program.code[pc].at);
  const lines = new Set(spans.map(locationOf).map(({ file, line }) => `${file}:${line}`));
  const message = `${threads.length} eternal threads can wait for ever, each for another, at ${[...lines].join(' and ')}`;
  return diagnose('mistake', message, spans[0], HINT);
}

/** For a search that found no issue. */
export async function eternalDeadlock(run: Run): Promise<Diagnostic[]> {
  const { core, memory } = run.machine;
  const warnings: Diagnostic[] = [];
  // All stores of an ending are in memory, and the order of further ones makes no difference to who is freed.
  core.wasm.configure(Setting.MemoryModel, MemoryModel.Sc);
  await run.attempt(async () => {
    const endings = sampleOfEndings(run);
    const clients = endings.length > 0 ? clientsOf(run) : [];
    for (const ending of endings) {
      const threads = deadlocked(run, ending, clients);
      if (threads.length === 0) continue;
      warnings.push(describe(run, threads));
      return;
    }
  });
  core.wasm.configure(Setting.MemoryModel, MEMORY_MODELS[memory].id);
  return warnings;
}
