// A naive machine for the generated programs. It shares nothing with Interlock: it runs the generator's
// trees, and follows only what the docs say about steps and memory models.
//
// A state is { memory, threads }, with the threads in the order of their start, and null for one that has ended.

import { addBreaks, flatten, statementsOf } from './code.js';
import { addressOf, DRAIN, INTERRUPT, newThread, Step } from './step.js';
import { overlap } from './values.js';

const sidesOf = (pairs) => pairs.flatMap(({ premise, goal }) => [premise, goal]);
const placesOf = (claims) => claims.flatMap(({ place }) => place ?? []);

export const memoryOf = ({ memory }) => JSON.stringify(memory);

export class Machine {
  /**
   * `numbered` tells threads apart. `forgets` ignores dead variables, where only the verdict matters. `watched` adds to
   * the places that the program watches.
   */
  constructor(program, { numbered = false, forgets = false, watched = [] } = {}) {
    this.program = program;
    this.forgets = forgets;
    const statements = statementsOf(program);
    const called = statements.filter(({ op }) => op === 'call').map(({ method }) => method);
    this.methods = Object.fromEntries(
      Object.entries(program.methods).map(([name, body]) => [
        name,
        flatten(name, body, program, called.includes(name)),
      ]),
    );
    const { properties = [] } = program;
    const sides = sidesOf(properties);
    const missable = placesOf([
      ...statements.filter(({ op }) => op === 'on' || op === 'watch'),
      ...sidesOf(properties.flatMap(({ conditions }) => conditions)),
      ...sides.filter(({ not }) => not),
    ]);
    /** The places that `on` names. */
    this.named = [...missable, ...placesOf(sides)];
    this.watched = [...watched, ...this.named, ...(program.starvation ? [program.starvation] : [])];
    addBreaks(this.methods, this.named, missable);
    this.isFair = Boolean(program.starvation) || properties.length > 0;
    this.isNumbered =
      numbered || this.isFair || this.watched.length > 0 || JSON.stringify(program.methods).includes('me()');
    const isCxl = program.dialect === 'cxl';
    const threads = program.threads.map((one, number) => newThread({ ...one, eternal: one.eternal && !isCxl }, number));
    /** The state that initialisation ends in. */
    this.start = { memory: program.shared, threads };
  }

  static isExclusive(thread) {
    return thread?.status === 'choosing';
  }

  static isSettled({ threads }) {
    return !threads.some(Machine.isExclusive);
  }

  entryOf({ method, pc }) {
    return this.methods[method][pc];
  }

  isAtChoice({ frames }) {
    return frames.length > 0 && this.entryOf(frames.at(-1)).op.startsWith('choose');
  }

  isOn(thread, place) {
    return Boolean(thread?.frames.some((frame) => this.entryOf(frame).places.includes(place)));
  }

  /** `claim` is that a cell has a value, or that a thread is at a place; or with `not`, the opposite. */
  satisfies({ memory, threads }, { cell, digit, thread, place, not = false }) {
    const numbered = threads.find((one) => one?.number === thread);
    const holds = place ? this.isOn(numbered, place) : cell.match(/\w+/g).reduce((v, key) => v[key], memory) === digit;
    return holds !== not;
  }

  describe(thread, forgets) {
    const { frames, origin, number, eternal, depth, isUnfenced, buffer, link, status, trap, isMasked } = thread;
    const calls = frames.map((frame) => {
      const { r, arg } = forgets ? this.entryOf(frame).live : { r: true, arg: true };
      return `${frame.method},${frame.pc},${r && frame.r},${arg && frame.arg},${frame.isHandler}`;
    });
    const stores = buffer.map((store) => JSON.stringify(store));
    const identity = `${origin},${this.isNumbered && number},${eternal}`;
    return `${identity}|${calls}|${depth},${isUnfenced}|${stores}|${link}|${status},${trap},${isMasked},${thread.hasLeft},${thread.endedIn}`;
  }

  /** A thread does not change once its step has ended, so its text is kept. Stopping clears dead variables. */
  textOf(thread) {
    thread.text ??= this.describe(thread, this.forgets || thread.status === 'stopped');
    return thread.text;
  }

  key(state) {
    const contexts = state.threads.filter(Boolean).map((thread) => this.textOf(thread));
    return `${memoryOf(state)} ${contexts.sort().join(' ')}`;
  }

  movers({ threads }) {
    const chooser = threads.findIndex(Machine.isExclusive);
    return chooser >= 0 ? [chooser] : [...threads.keys()].filter((i) => threads[i]);
  }

  /** From a bound of 4 up, TSO's queue always has room for a cell that it lacks. No generated program has 64. */
  hasRoom({ buffer }, address) {
    const { bufferSize, memory } = this.program;
    const isNew = () => buffer.every((store) => `${store.address}` !== `${address}`);
    return buffer.length < bufferSize || (memory === 'tso' && bufferSize >= 4 && isNew());
  }

  /** A store waits for room in the buffer. */
  canRun(thread) {
    const { status, frames, depth } = thread;
    if (status === 'finished' || status === 'stopped') return false;
    const entry = status === '' && depth === 0 ? this.entryOf(frames.at(-1)) : {};
    return !['store', 'del'].includes(entry.op) || this.hasRoom(thread, addressOf(entry, frames.at(-1), thread));
  }

  /** The positions of the buffered stores that may reach memory next. */
  drainable({ buffer }) {
    const mayPass = (later) => (earlier) =>
      this.program.memory === 'pso' && !later.releases && !earlier.fences && !overlap(earlier.extent, later.extent);
    return [...buffer.keys()].filter((i) => buffer.slice(0, i).every(mayPass(buffer[i])));
  }

  /** Numbered as in a saved trace. */
  moves(thread) {
    if (thread.status === 'choosing') return [0, 1];
    return [
      ...(this.canRun(thread) ? [0] : []),
      ...(this.isAtChoice(thread) ? [1] : []),
      ...(thread.status === '' && thread.trap && !thread.isMasked ? [INTERRUPT] : []),
      ...this.drainable(thread).map((i) => DRAIN - i),
    ];
  }

  /** Returns the Step, with its `state`. */
  move(state, position, move, options) {
    return new Step(this, state, position, move, options).take();
  }

  /** A store that needs an earlier one to lengthen its list cannot pass that one. */
  stepsOf(state, position) {
    const steps = this.moves(state.threads[position]).map((move) => this.move(state, position, move));
    return steps.filter(({ failed, move }) => !failed || move >= DRAIN);
  }

  /** Threads in the same context count once. */
  steps(state) {
    const movers = this.movers(state);
    const texts = movers.map((position) => this.textOf(state.threads[position]));
    const steps = [];
    for (const [i, position] of movers.entries())
      if (texts.indexOf(texts[i]) === i) steps.push(...this.stepsOf(state, position));
    return steps;
  }
}
