// Decides `implements` with an automaton for each user, which is idle, within a call, or about to return from one.
//
// A service here is { start, calls, returns, properties }. Its state, the model, is kept beside the machine's:
//   calls(model, user) lists each { name, arg, model, guards } that the user may call now;
//   returns(model, call, unpublished) gives the next model, or undefined if that return is wrong;
//   properties(users, isIn) lists its leads-to properties.

import { statusOf } from './fairness.js';
import { graphFrom } from './graph.js';
import { Machine } from './machine.js';
import { changed, newFrame, newThread } from './step.js';

const GUARDED = { address: ['guarded'], extent: ['guarded'], value: 0, isAtomic: false };

class Users {
  constructor({ fields, functions, memory, threads }, service) {
    const names = Object.keys(functions);
    const callers = names.map((method) => [`call ${method}`, [{ op: 'call', method, value: 'arg' }, { op: 'rest' }]]);
    const program = {
      dialect: 'harmony',
      memory,
      bufferSize: 4,
      shared: { guarded: 0, lk: fields },
      methods: { ...functions, ...Object.fromEntries(callers) },
      threads: [],
    };
    this.machine = new Machine(program, { forgets: true, watched: names });
    this.service = service;
    const idle = (_, number) => ({ ...newThread({}, number), frames: [], status: 'finished' });
    this.start = { memory: program.shared, threads: Array.from({ length: threads }, idle), model: service.start };
  }

  static callOf({ frames }) {
    return frames[0]?.method.replace('call ', '');
  }

  key(state) {
    return `${this.machine.key(state)} ${JSON.stringify(state.model)}`;
  }

  /** A user that `guards` something makes a plain store just before its call. No user has to call. */
  calls(state, thread) {
    const { memory, bufferSize } = this.machine.program;
    return this.service.calls(state.model, thread.number).flatMap(({ name, arg = 0, model, guards }) => {
      const buffer = guards && memory !== 'sc' ? [...thread.buffer, GUARDED] : thread.buffer;
      if (buffer.length > bufferSize) return [];
      const caller = changed(thread, { buffer, status: '', frames: [newFrame(`call ${name}`, arg)] });
      const step = this.machine.move(
        { ...state, threads: state.threads.with(thread.number, caller) },
        thread.number,
        0,
      );
      return Object.assign(step, { state: { ...step.state, model } });
    });
  }

  returning(state, thread) {
    const user = thread.number;
    const unpublished = state.threads.filter((one) => one !== thread && one.buffer.includes(GUARDED));
    const call = { user, name: Users.callOf(thread), result: thread.frames[0].r };
    const model = this.service.returns(
      state.model,
      call,
      unpublished.map(({ number }) => number),
    );
    const threads = state.threads.with(user, changed(thread, { frames: [], status: 'finished' }));
    return { state: { ...state, threads, model }, failed: !model, thread, move: 0 };
  }

  steps(state) {
    return state.threads.flatMap((thread, user) => {
      const isBack = thread.frames.length === 1 && this.machine.entryOf(thread.frames[0]).op === 'rest';
      const own = this.machine.moves(thread).map((move) => {
        if (move === 0 && isBack) return this.returning(state, thread);
        const step = this.machine.move(state, user, move);
        // An idle user is still there when its buffer is empty.
        step.state = { ...step.state, threads: step.state.threads.with(user, step.thread), model: state.model };
        return step;
      });
      return thread.status === 'finished' ? [...own, ...this.calls(state, thread)] : own;
    });
  }
}

/** Returns { safety, progress }. Undefined for more than `limit` states, or if a step never ends. */
export function decideImplements(implementation, service, limit) {
  const users = new Users(implementation, service);
  const nodes = graphFrom(users.start, users, limit);
  const steps = nodes?.flatMap((node) => node.steps);
  if (!nodes || steps.some(({ diverged }) => diverged)) return undefined;
  if (steps.some(({ failed }) => failed)) return { safety: 'fails', progress: 'unknown' };
  const isIn = (user, name) => (state) => Users.callOf(state.threads[user]) === name;
  const properties = service.properties([...users.start.threads.keys()], isIn);
  return {
    safety: 'holds',
    progress: properties.some((one) => statusOf(users.machine, nodes, one) === 'fails') ? 'fails' : 'holds',
  };
}

/** That a test does not stay true for ever. */
export const ends = (premise, conditions = []) => ({ premise, goal: (state) => !premise(state), conditions });

/**
 * A lock is the case of one unit. A unit is back only once the store that it guarded has reached memory, except for
 * the user who made that store.
 */
export const unitService = (units) => ({
  start: [],
  calls: (holders, user) =>
    holders.includes(user)
      ? [{ name: 'exit', model: holders.filter((one) => one !== user), guards: true }]
      : [{ name: 'enter', model: holders }],
  returns(holders, { user, name }, unpublished) {
    if (name === 'exit') return holders;
    return new Set([...holders, ...unpublished]).size < units ? [...holders, user].sort() : undefined;
  },
  properties(users, isIn) {
    const nobodyKeeps = users.map((user) => ends(({ model }) => model.includes(user)));
    return users.flatMap((user) => [ends(isIn(user, 'exit')), ends(isIn(user, 'enter'), nobodyKeeps)]);
  },
});
