// Replays one of Interlock's traces on the naive machine, and says whether it shows what its verdict claims.

import { isBoundToBeBusy } from './busy-waiting.js';
import { isFair, lassoBreaks } from './fairness.js';
import { bottomComponents, graphFrom } from './graph.js';
import { memoryOf } from './machine.js';
import { hasRace } from './races.js';

/** The steps after initialisation, or undefined if one of the moves is not possible. */
export function replay(machine, { turns }) {
  const steps = [];
  for (const { thread, moves } of turns.slice(1)) {
    for (const move of moves) {
      const { state, failed } = steps.at(-1) ?? { state: machine.start };
      const isLegal =
        !failed &&
        machine.movers(state).includes(thread - 1) &&
        machine.moves(state.threads[thread - 1]).includes(move);
      if (!isLegal) return undefined;
      steps.push(machine.move(state, thread - 1, move));
    }
  }
  return steps;
}

/** A lasso must close, be fair, and break a property. Without a cycle, the program must stay where it is. */
function showsLiveness(explorer, stem, cycle) {
  const { machine, program } = explorer;
  const states = (steps) => steps.map(({ state }) => state);
  const before = [machine.start, ...states(stem)];
  const round = cycle.length > 0 ? states(cycle) : [before.at(-1)];
  const liveKey = (state) =>
    `${memoryOf(state)} ${state.threads.flatMap((thread) => (thread ? machine.describe(thread, true) : [])).sort()}`;
  if (liveKey(round.at(-1)) !== liveKey(before.at(-1))) return false;
  const waits = machine.steps(round[0]).filter(({ state }) => liveKey(state) === liveKey(round[0]));
  const starving = program.starvation
    ? round[0].threads.flatMap((one) => (one ? explorer.leaving(one.number, program.starvation) : []))
    : [];
  return (
    isFair(machine, round, cycle.length > 0 ? cycle : waits) &&
    [...explorer.properties(), ...starving].some((property) => lassoBreaks(before, round, property))
  );
}

export function confirms(explorer, { verdict, trace, issue }) {
  const { machine, program } = explorer;
  const steps = replay(machine, trace);
  if (!steps) return false;
  const { state, failed, diverged } = steps.at(-1) ?? { state: machine.start };
  const future = () => graphFrom(state, machine);
  if (verdict === 'liveness') {
    const stemLength = trace.turns.slice(1).flatMap(({ inCycle, moves }) => (inCycle ? [] : moves)).length;
    return showsLiveness(explorer, steps.slice(0, stemLength), steps.slice(stemLength));
  }
  if (verdict === 'data-race') return hasRace(machine, state);
  if (verdict === 'busy-waiting') return machine.movers(state).some((one) => isBoundToBeBusy(machine, state, one));
  if (issue.message.includes('loops for ever')) return diverged === true;
  if (verdict === 'non-terminating') return bottomComponents(future()).every((bottom) => explorer.isStuck(bottom));
  if (issue.message.startsWith('invariant')) return explorer.breaks(program.invariant, state);
  if (issue.message.startsWith('final')) return explorer.breaks(program.finally, state) && explorer.isFinal(future());
  return failed === true;
}
