// One move of one thread of the naive machine.

import { evaluate, Fault, overlap, reachOf, same, VIEWS, valueAt, withPart } from './values.js';

export const INTERRUPT = -1;
export const DRAIN = -2;
/** No loop without a break has this many different states. */
const LONGEST_STEP = 300;
const RELEASING = ['release', 'acq_rel'];

export const newFrame = (method, arg) => ({ method, pc: 0, r: 0, arg, isHandler: false });

export const newThread = ({ method, arg, eternal = false }, number) => ({
  frames: [newFrame(method, arg)],
  origin: `${method}(${arg})`,
  number,
  eternal,
  depth: 0,
  isUnfenced: false,
  buffer: [],
  link: null,
  status: '',
  trap: null,
  isMasked: false,
  hasLeft: false,
  endedIn: null,
  text: null,
});

export const addressOf = ({ keys }, frame, { number }) =>
  keys?.map((key) => key.name ?? evaluate(key.operand, frame, number));

export const changed = (thread, changes) => ({ ...thread, ...changes, text: null });

/** What each entry does. `value` and `digit` are its operands, evaluated. */
const ACTIONS = {
  begin: (step) => step.called.push(step.frame.method),
  pass() {},
  clear: (step) => step.set(0),
  set: (step, { value }) => step.set(value),
  constant: (step) => step.set(1),
  choose: (step) => step.set(step.move),
  print: (step) => step.printed.push(step.frame.r),
  load: (step, { address }, { view }) => step.set((VIEWS[view] ?? Number)(step.read(address))),
  store: (step, { address, value }, { order }) => step.write(address, value, undefined, order === 'release'),
  del: (step, { address }) => step.write(address, undefined),
  fence: (step, _, { order }) => step.fence(order),
  enter: ({ thread }, _, { isUnfenced = false }) => Object.assign(thread, { depth: thread.depth + 1, isUnfenced }),
  leave: ({ thread }) => Object.assign(thread, { depth: thread.depth - 1, isUnfenced: false }),

  swap: (step, { address, value }) => step.set(step.exchange(address, () => value)),
  increment: (step, { address }) => step.set(step.exchange(address, (old) => (old + 1) % 3)),
  cas: (step, { address, digit, value }) =>
    step.set(Number(step.exchange(address, (old) => (old === digit ? value : undefined)) === digit)),
  loadLinked(step, { address }) {
    step.set(step.exchange(address, () => undefined));
    step.thread.link = address;
  },
  storeConditional(step, { address, value }) {
    step.prepareInterlock(address);
    const isLinked = same(step.thread.link, address);
    if (isLinked) step.writeThrough(address, value);
    step.set(Number(isLinked));
    step.thread.link = null;
  },

  assertCell: (step, { address, digit }, { view }) =>
    step.failIf((VIEWS[view] ?? Number)(step.read(address)) === digit),
  assertLocal: (step, { digit }) => step.failIf(step.frame.r === digit),
  await: (step, { address, digit }) => step.read(address, true) !== digit && step.frame.pc--,
  jump: (step, _, { to }) => step.jumpIf(true, to),
  chooseToStay: (step, _, { to }) => step.jumpIf(step.move === 0, to),
  untilCell: (step, { address, digit }, { to }) => step.jumpIf(step.read(address) === digit, to),
  untilLocal: (step, { digit }, { to }) => step.jumpIf(step.frame.r === digit, to),
  untilOn: (step, _, entry) => step.jumpIf(step.sees(entry), entry.to),
  unless: (step, { digit }, { to }) => step.jumpIf(step.frame.r !== digit, to),

  on: (step, _, entry) => step.set(Number(step.sees(entry))),
  count({ machine, start, frame }) {
    const isAtLabel = (thread) => thread?.frames.length > 0 && machine.entryOf(thread.frames.at(-1)).isLabelled;
    frame.r = start.threads.filter(isAtLabel).length % 3;
  },

  call: (step, { value }, { method }) => step.thread.frames.push(newFrame(method, value)),
  receive: (step) => step.set(step.result),
  return(step, { value }) {
    const { method, isHandler } = step.thread.frames.pop();
    if (isHandler) step.thread.isMasked = false;
    if (step.machine.watched.includes(method)) step.thread.hasLeft = true;
    step.result = value;
    if (step.thread.frames.length === 0) step.finish(method);
  },
  trap: ({ thread }, _, { method }) => Object.assign(thread, { trap: method }),
  mask: ({ thread }, { digit }) => Object.assign(thread, { isMasked: digit === 1 }),
  spawn(step, { value }, { method }) {
    step.drain();
    const { threads } = step.state;
    let number = 0;
    while (threads.some((thread) => thread?.number === number)) number++;
    threads.push(newThread({ method, arg: value }, number));
  },
  /** The thread stays in a watched place for ever, and otherwise ends. */
  stop(step) {
    const { machine, thread, frame } = step;
    frame.pc--;
    if (!machine.watched.some((place) => machine.isOn(thread, place)))
      return step.finish(`${frame.method} at ${frame.pc}`);
    step.drain();
    Object.assign(thread, { status: 'stopped', link: null });
  },
};

export class Step {
  /** Those before the first choice: { target, writes, isAtomic }, and for a store its `extent`. */
  accesses = [];
  printed = [];
  /** The methods that the step entered. */
  called = [];
  hasJumpedBack = false;
  failed = false;
  diverged = false;

  /** With `runsOn`, the step passes through atomic blocks and assertions that touch no shared variable before a choice. */
  constructor(machine, start, position, move, { runsOn = false } = {}) {
    const { memory, threads } = start;
    const before = threads[position];
    this.start = start;
    this.machine = machine;
    this.program = machine.program;
    this.position = position;
    this.move = move;
    this.runsOn = runsOn;
    this.thread = changed(before, { frames: before.frames.map((frame) => ({ ...frame })), buffer: [...before.buffer] });
    this.state = { memory, threads: threads.with(position, this.thread) };
    this.hasChosen = before.status === 'choosing';
  }

  get frame() {
    return this.thread.frames.at(-1);
  }

  get entry() {
    return this.machine.entryOf(this.frame);
  }

  take() {
    const { thread, move } = this;
    try {
      if (move <= DRAIN) {
        [this.drained] = thread.buffer.splice(DRAIN - move, 1);
        if (this.drained.fences) this.fenceAt(DRAIN - move - 1);
        this.commit(this.drained);
      } else if (thread.status !== 'diverged') this.run();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.failed = true;
    }
    if (thread.status === 'finished' && thread.buffer.length === 0) this.state.threads[this.position] = null;
    return this;
  }

  run() {
    const { thread, machine } = this;
    const beginsAtChoice = machine.isAtChoice(thread);
    if (this.move === INTERRUPT) {
      thread.frames.push({ ...newFrame(thread.trap, 0), isHandler: true });
      Object.assign(thread, { trap: null, isMasked: true });
    }
    thread.status = '';
    for (let count = 0; thread.status === ''; count++) {
      if (count > 0 && machine.isAtChoice(thread)) {
        // Under fairness, a loop of nothing but choices lets the other threads in.
        const yields = machine.isFair && beginsAtChoice && this.hasJumpedBack && thread.depth === 0;
        if (!yields) thread.status = 'choosing';
        break;
      }
      if (count > 0 && thread.depth === 0 && this.endsHere()) break;
      this.execute(this.entry);
      this.diverged = count > LONGEST_STEP;
      if (this.diverged) Object.assign(thread, { status: 'diverged', frames: [] });
    }
    if (thread.status !== 'choosing') thread.hasLeft = false;
  }

  endsHere() {
    const { thread, entry, frame } = this;
    // A thread that has left a watched method is seen outside before it enters one.
    if (entry.op === 'begin') return thread.hasLeft && this.machine.watched.includes(frame.method);
    // A pending interrupt gets a last chance before the thread ends or masks it.
    const isLastChance = entry.op === 'mask' || (entry.op === 'return' && thread.frames.length === 1);
    if (isLastChance) return thread.trap !== null && !thread.isMasked;
    if (this.runsOn && entry.op === 'assertLocal') return false;
    if (!this.runsOn || entry.op !== 'enter') return entry.breaks;
    const rest = this.machine.methods[frame.method].slice(frame.pc);
    return rest
      .slice(
        0,
        rest.findIndex(({ op }) => op === 'leave' || op === 'choose'),
      )
      .some(({ cell }) => cell);
  }

  execute(entry) {
    const operand = (one) => (one === undefined ? undefined : evaluate(one, this.frame, this.thread.number));
    const address = addressOf(entry, this.frame, this.thread);
    const operands = { address, value: operand(entry.value), digit: operand(entry.digit) };
    this.frame.pc++;
    this.current = entry;
    ACTIONS[entry.op](this, operands, entry);
  }

  /** Until its buffer is empty, the thread remains where it ended. */
  finish(endedIn) {
    Object.assign(this.thread, { status: 'finished', frames: [], trap: null, endedIn });
  }

  set(r) {
    this.frame.r = r;
  }

  jumpIf(condition, to) {
    if (!condition) return;
    this.hasJumpedBack ||= to < this.frame.pc;
    this.frame.pc = to;
  }

  failIf(condition) {
    if (condition) throw new Fault();
  }

  /** A look at the threads is always the first thing in its step. */
  sees(claim) {
    return this.machine.satisfies(this.start, claim);
  }

  note(access) {
    if (!this.hasChosen) this.accesses.push(access);
  }

  /** A variable as this thread sees it, in a memory that has its buffered stores. */
  viewOf([variable]) {
    const stores = this.thread.buffer.filter(({ address }) => address[0] === variable);
    return stores.reduce((memory, { address, value }) => withPart(memory, address, value), this.state.memory);
  }

  commit({ address, value, extent }) {
    const { state } = this;
    state.memory = withPart(state.memory, address, value);
    for (const [i, thread] of state.threads.entries()) {
      if (!thread?.link || !overlap(thread.link, extent)) continue;
      if (thread === this.thread) thread.link = null;
      else state.threads[i] = changed(thread, { link: null });
    }
  }

  drain() {
    for (const store of this.thread.buffer.splice(0)) this.commit(store);
  }

  /** A store that `fences` keeps later ones behind itself and all before it. */
  fenceAt(position) {
    const { buffer } = this.thread;
    if (position >= 0) buffer[position] = { ...buffer[position], fences: true };
  }

  fence(order = 'seq_cst') {
    if (order === 'seq_cst') this.drain();
    else if (this.program.memory === 'pso' && RELEASING.includes(order)) this.fenceAt(this.thread.buffer.length - 1);
  }

  /** Under PSO, an interlock instruction without a release leaves the stores that nothing orders before it. */
  prepareInterlock(address) {
    const { op, order = 'seq_cst' } = this.current ?? {};
    const releases = order === 'seq_cst' || (op !== 'loadLinked' && RELEASING.includes(order));
    if (releases || this.program.memory !== 'pso') return this.drain();
    const { buffer } = this.thread;
    const isOwn = (store) => overlap(store.extent, address);
    const last = buffer.findLastIndex((store) => store.fences || (store.releases && isOwn(store)));
    const owed = buffer.filter((store, i) => i <= last || isOwn(store));
    this.thread.buffer = buffer.filter((store) => !owed.includes(store));
    for (const store of owed) this.commit(store);
  }

  read(address, isAtomic = this.thread.depth > 0) {
    this.note({ target: address, writes: false, isAtomic });
    return valueAt(this.viewOf(address), address);
  }

  /** A `value` that is undefined deletes. */
  write(address, value, isAtomic = this.thread.depth > 0, releases = false) {
    const { thread, program } = this;
    const view = this.viewOf(address);
    const store = { address, value, writes: true, isAtomic, releases, ...reachOf(view, address, value) };
    this.note(store);
    if (program.memory === 'sc' || (isAtomic && !thread.isUnfenced)) {
      this.drain();
      this.commit(store);
      return;
    }
    // A store that cannot be done fails now, and not when it leaves the buffer.
    withPart(view, address, value);
    if (!this.machine.hasRoom(thread, address)) this.commit(thread.buffer.shift());
    if (thread.link && overlap(thread.link, store.extent)) thread.link = null;
    thread.buffer.push(store);
    // Under PSO the buffer is kept by variable, unless threads have numbers. A trace's drains count in that order.
    if (program.memory !== 'pso' || this.machine.isNumbered) return;
    const unordered = thread.buffer.splice(thread.buffer.findLastIndex((one) => one.releases || one.fences) + 1);
    thread.buffer.push(...unordered.sort((a, b) => a.address[0].localeCompare(b.address[0])));
  }

  writeThrough(address, value) {
    const store = { address, value, writes: true, isAtomic: true, ...reachOf(this.viewOf(address), address, value) };
    this.note(store);
    this.commit(store);
  }

  exchange(address, replacement) {
    this.prepareInterlock(address);
    const old = this.read(address, true);
    if (replacement(old) !== undefined) this.writeThrough(address, replacement(old));
    return old;
  }
}
