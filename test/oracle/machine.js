// A naive machine for the generated programs. It shares nothing with Interlock: it runs the generator's
// trees, copies every state whole, and follows only what the docs say about steps and memory models.

import { CELLS } from './generator.js';

const FRESH = -1;
const DRAIN = -2;

/** A method as a flat list. A step ends before an entry marked `breaks`, outside atomic blocks. */
function flatten(statements, program, code = []) {
  const isCxl = program.dialect === 'cxl';
  const add = (entry) => code[code.push(entry) - 1];
  const access = (entry) => add({ ...entry, breaks: true });
  const atomically = (body) => {
    access({ op: 'enter' });
    body();
    add({ op: 'leave' });
  };
  const loop = (test, body) => {
    const head = code.length;
    const exit = test();
    flatten(body, program, code);
    add({ op: 'jump', to: head });
    exit.to = code.length;
  };
  for (const statement of statements) {
    const { op, body } = statement;
    if (
      ['load', 'store', 'constant', 'swap', 'increment', 'cas', 'assertLocal'].includes(op) ||
      (op === 'print' && !isCxl)
    )
      access(statement);
    else if (op === 'set' || op === 'choose') add(statement);
    else if (op === 'fence') add({ op, breaks: program.memory !== 'sc' });
    else if (op === 'atomic') atomically(() => flatten(body, program, code));
    else if (op === 'assertCell') atomically(() => add(statement));
    else if (op === 'await' && !isCxl) access(statement);
    else if (op === 'await' || op === 'spin' || op === 'poll')
      loop(() => access({ ...statement, op: 'untilCell' }), body ?? []);
    else if (op === 'while') loop(() => add({ ...statement, op: 'untilLocal' }), body);
    else if (op === 'repeat') loop(() => add({ op: 'chooseToStay' }), body);
    else if (op === 'linked') for (const part of ['loadLinked', 'storeConditional']) access({ ...statement, op: part });
    else if (op === 'if') {
      const test = add({ op: 'unless', digit: statement.digit });
      flatten(body, program, code);
      const exit = add({ op: 'jump' });
      test.to = code.length;
      flatten(statement.otherwise, program, code);
      exit.to = code.length;
    }
  }
  return code;
}

export class Machine {
  constructor(program) {
    this.program = program;
    this.methods = program.methods.map((body) => flatten(body, program));
    const isCxl = program.dialect === 'cxl';
    const threads = program.threads.map(({ method, me, eternal }) => ({
      method,
      me,
      eternal: eternal && !isCxl,
      pc: FRESH,
      r: 0,
      depth: 0,
      buffer: [],
      link: null,
      status: '',
    }));
    /** The state that initialisation ends in. */
    this.start = { memory: Object.fromEntries(CELLS.map((cell) => [cell, 0])), threads };
  }

  static key({ memory, threads }) {
    return `${Object.values(memory)} ${threads.filter(Boolean).map(Machine.context).sort().join(' ')}`;
  }

  static context({ method, me, eternal, pc, r, depth, buffer, link, status }) {
    return `${method},${me},${eternal},${pc},${r},${depth},${buffer.flat()},${link},${status}`;
  }

  static isExclusive(thread) {
    return thread?.status === 'choosing';
  }

  movers({ threads }) {
    const chooser = threads.findIndex(Machine.isExclusive);
    return chooser >= 0 ? [chooser] : [...threads.keys()].filter((i) => threads[i]);
  }

  /** Numbered as in a saved trace. */
  moves({ status, buffer }) {
    if (status === 'choosing') return [0, 1];
    const mayDrain = (i) =>
      i === 0 || (this.program.memory === 'pso' && buffer.slice(0, i).every(([cell]) => cell !== buffer[i][0]));
    return [...(status === 'finished' ? [] : [0]), ...[...buffer.keys()].filter(mayDrain).map((i) => DRAIN - i)];
  }

  /** Returns { state, accesses, printed, failed, diverged }, or undefined if the move must wait. */
  move(before, position, move) {
    const state = {
      memory: { ...before.memory },
      threads: before.threads.map((thread) => thread && { ...thread, buffer: [...thread.buffer] }),
    };
    const step = new Step(this, state, state.threads[position]);
    if (move <= DRAIN) step.commit(step.thread.buffer.splice(DRAIN - move, 1)[0]);
    else if (step.mustWait()) return undefined;
    else if (step.thread.status !== 'diverged') step.run(move);
    if (step.thread.status === 'finished' && step.thread.buffer.length === 0) state.threads[position] = null;
    return step;
  }
}

class Step {
  accesses = [];
  printed = [];

  constructor(machine, state, thread) {
    this.program = machine.program;
    this.code = machine.methods[thread.method];
    this.state = state;
    this.thread = thread;
    this.hasChosen = thread.status === 'choosing';
  }

  get buffers() {
    return this.program.memory !== 'sc' && this.thread.depth === 0;
  }

  mustWait() {
    const { status, pc, buffer } = this.thread;
    return status === '' && this.code[pc]?.op === 'store' && this.buffers && buffer.length >= this.program.bufferSize;
  }

  note(cell, writes, isAtomic = this.thread.depth > 0) {
    if (!this.hasChosen && !this.program.sequential.includes(cell[0])) this.accesses.push({ cell, writes, isAtomic });
  }

  commit([cell, value]) {
    this.state.memory[cell] = value;
    for (const thread of this.state.threads) if (thread?.link === cell) thread.link = null;
  }

  drain() {
    for (const entry of this.thread.buffer.splice(0)) this.commit(entry);
  }

  read(cell, isAtomic) {
    this.note(cell, false, isAtomic);
    return this.thread.buffer.findLast(([buffered]) => buffered === cell)?.[1] ?? this.state.memory[cell];
  }

  write(cell, value, isAtomic) {
    const { thread } = this;
    this.note(cell, true, isAtomic);
    if (isAtomic || !this.buffers) {
      this.drain();
      this.commit([cell, value]);
      return;
    }
    if (thread.link === cell) thread.link = null;
    thread.buffer.push([cell, value]);
    // Under PSO the buffer is kept by variable, since no order between variables remains.
    if (this.program.memory === 'pso') thread.buffer.sort(([a], [b]) => a.charCodeAt(0) - b.charCodeAt(0));
  }

  exchange(cell, replacement) {
    this.drain();
    const old = this.read(cell, true);
    if (replacement(old) !== undefined) this.write(cell, replacement(old), true);
    return old;
  }

  execute({ op, cell, digit, value: operand, to }, choice) {
    const { thread } = this;
    const value = { r: thread.r, next: (thread.r + 1) % 3, me: thread.me }[operand] ?? operand;
    const jumpIf = (condition) => Object.assign(thread, condition && { pc: to });
    const set = (r) => Object.assign(thread, { r });
    const failIf = (failed) => Object.assign(this, { failed });
    const actions = {
      load: () => set(this.read(cell)),
      store: () => this.write(cell, value),
      set: () => set(value),
      constant: () => set(1),
      choose: () => set(choice),
      chooseToStay: () => jumpIf(choice === 0),
      enter: () => thread.depth++,
      leave: () => thread.depth--,
      swap: () => set(this.exchange(cell, () => value)),
      increment: () => set(this.exchange(cell, (old) => (old + 1) % 3)),
      cas: () => set(Number(this.exchange(cell, (old) => (old === digit ? value : undefined)) === digit)),
      loadLinked: () => Object.assign(set(this.exchange(cell, () => undefined)), { link: cell }),
      storeConditional: () => {
        this.drain();
        const isLinked = thread.link === cell;
        if (isLinked) this.write(cell, value, true);
        Object.assign(thread, { r: Number(isLinked), link: null });
      },
      fence: () => this.drain(),
      print: () => this.printed.push(thread.r),
      await: () => this.read(cell, true) !== digit && thread.pc--,
      assertCell: () => failIf(this.read(cell) === digit),
      assertLocal: () => failIf(thread.r === digit),
      untilCell: () => jumpIf(this.read(cell) === digit),
      untilLocal: () => jumpIf(thread.r === digit),
      unless: () => jumpIf(thread.r !== digit),
      jump: () => jumpIf(true),
    };
    thread.pc++;
    actions[op]();
  }

  run(choice) {
    const { thread, code } = this;
    let isFirst = thread.pc !== FRESH;
    thread.pc = Math.max(thread.pc, 0);
    thread.status = '';
    for (let count = 0; thread.pc < code.length; count++, isFirst = false) {
      const entry = code[thread.pc];
      if (!isFirst && entry.op.startsWith('choose')) thread.status = 'choosing';
      if (!isFirst && (thread.status || (entry.breaks && thread.depth === 0))) return;
      this.execute(entry, choice);
      if (this.failed) return;
      // No loop without a break has this many different states.
      this.diverged = count > 200;
      if (this.diverged) break;
    }
    Object.assign(thread, { status: this.diverged ? 'diverged' : 'finished', pc: code.length, r: 0 });
  }
}
