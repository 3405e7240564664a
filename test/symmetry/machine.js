// The oracle's naive machine, with expressions in place of its fixed operands. It knows nothing of symmetry.

import { addBreaks } from '../oracle/code.js';
import { Machine } from '../oracle/machine.js';
import { changed, newFrame, newThread, Step } from '../oracle/step.js';
import { same, valueAt, withPart } from '../oracle/values.js';
import { flatten } from './code.js';
import { addressIn, demand, evaluate, itemsOf, pathAt, pathOf, WORDS } from './evaluate.js';
import { parse } from './expressions.js';
import { cellsOf, LOCALS, sourceOf } from './source.js';

/** A trial has come to a shared access. */
const ACCESS = Symbol('access');

/** The entries that the oracle's own `Step` does not know. */
const ACTIONS = {
  set(step, { variable, key, value }) {
    const { names } = step.scope;
    const address = addressIn(names, key ? [variable, step.worth(key)] : [variable]);
    step.assign(variable, withPart({ [variable]: names[variable] }, address, step.worth(value))[variable]);
  },
  next(step) {
    const [k, ...rest] = step.frame.locals.rest;
    step.assign('k', k);
    step.assign('rest', rest);
  },
  store: (step, { target, value }) => step.write(step.addressOf(target), step.worth(value)),
  del: (step, { target }) => step.write(step.addressOf(target), undefined),
  unless: (step, { value, to }) => step.jumpIf(!step.worth(value), to),
  assert: (step, { value }) => demand(step.worth(value)),
  await: (step, { value }) => step.worth(value) || step.frame.pc--,
  print: (step, { value }) => step.printed.push(step.worth(value)),
  call: (step, { method, value }) => step.thread.frames.push(newFrame(method, step.worth(value))),
  receive() {},
  trap: (step, { method, value }) => Object.assign(step.thread, { trap: method, trapArg: step.worth(value) }),
  spawn(step, { method, value }) {
    const arg = step.worth(value);
    step.drain();
    const { threads } = step.state;
    let number = 0;
    while (threads.some((thread) => thread?.number === number)) number++;
    threads.push(newThread({ method, arg }, number));
  },
  stop(step, { target }) {
    step.write(step.addressOf(target), `context ${step.position}`);
    Object.assign(step.thread, { status: 'stopped', link: null });
  },
  go(step, { value }) {
    const position = `${step.worth(value)}`.match(/^context (\d+)/)?.[1];
    demand(position);
    step.drain();
    step.state.threads[position] = changed(step.state.threads[position], { status: '' });
  },
};

class ExpressionStep extends Step {
  get scope() {
    const scope = this.machine.scopeIn(this.start, this.thread);
    const at = (pointer) => this.locate(pathAt(pointer));
    const exchange = (pointer, replacement) => this.exchange(at(pointer), replacement);
    const on = (...operands) => {
      this.access();
      return scope.functions.on(...operands);
    };
    const functions = {
      ...scope.functions,
      on,
      choose: (options) => {
        demand(itemsOf(options).length > 0);
        return itemsOf(options)[itemsOf(options).length > 1 ? this.move : 0];
      },
      swap: (pointer, value) => exchange(pointer, () => value),
      test_and_set: (pointer) => exchange(pointer, () => true),
      fetch_and_add: (pointer, amount) => exchange(pointer, (old) => old + amount),
      fetch_and_increment: (pointer, modulus) => exchange(pointer, (old) => (old + 1) % modulus),
      compare_and_swap: (pointer, expected, value) =>
        same(
          exchange(pointer, (old) => (same(old, expected) ? value : undefined)),
          expected,
        ),
      load_linked: (pointer) => {
        const value = exchange(pointer, () => undefined);
        this.thread.link = at(pointer);
        return value;
      },
      store_conditional: (pointer, value) => {
        const address = at(pointer);
        this.drain();
        const isLinked = same(this.thread.link, address);
        if (isLinked) this.write(address, value, true);
        this.thread.link = null;
        return isLinked;
      },
    };
    return { ...scope, functions, load: (path) => this.read(this.locate(path), this.isAtomic) };
  }

  worth(tree) {
    return evaluate(tree, this.scope);
  }

  assign(variable, value) {
    this.frame.locals = { ...this.frame.locals, [variable]: value };
  }

  access() {
    if (this.isTrial) throw ACCESS;
  }

  locate(path) {
    this.access();
    return addressIn(this.viewOf(path), path);
  }

  addressOf(target) {
    return this.locate(pathOf(target, this.scope));
  }

  /** An operand may fail before the access, or a condition be settled without it, so the entry is tried. */
  endsHere() {
    const { entry } = this;
    // The CXL book ends no step at `del`.
    if (entry.op === 'del' && this.program.dialect === 'cxl' && this.program.memory === 'sc') return false;
    if (entry.breaks || !(entry.value || entry.target)) return super.endsHere();
    this.isTrial = true;
    try {
      if (entry.value) this.worth(entry.value);
      if (entry.target) this.addressOf(entry.target);
      return false;
    } catch (error) {
      if (error !== ACCESS) throw error;
      return true;
    } finally {
      this.isTrial = false;
    }
  }

  execute(entry) {
    if (entry.op === 'begin' && this.frame.isHandler) this.frame.arg = this.thread.trapArg;
    if (!ACTIONS[entry.action]) return super.execute({ op: entry.op, to: entry.to });
    this.isAtomic = this.thread.depth > 0 || ['assert', 'await'].includes(entry.action);
    this.frame.pc++;
    return ACTIONS[entry.action](this, entry);
  }
}

export class ExpressionMachine extends Machine {
  /** `choices` are the moves that initialisation makes. */
  constructor(program, choices) {
    super({ ...program, methods: {}, threads: [], properties: [] });
    const source = sourceOf(program);
    const cells = cellsOf(program);
    const methods = Object.entries(program.methods);
    this.methods = Object.fromEntries(
      methods.map(([name, body]) => [name, flatten(name, body, { ...program, cells })]),
    );
    this.named = [...source.matchAll(/\bon\(.+?, (\w+)\)/g)].map(([, place]) => place);
    this.watched = [...this.watched, ...this.named];
    addBreaks(this.methods, [...new Set(this.named)], []);
    this.isFair ||= program.properties.length > 0;
    this.isNumbered = this.isFair || this.named.length > 0 || source.includes('me()');
    this.names = { ...WORDS, cs: 'cs', ...Object.fromEntries(methods.map(([name]) => [name, name])) };
    const worth = (text) => {
      const choose = (options) => itemsOf(options)[itemsOf(options).length > 1 ? choices.shift() : 0];
      return evaluate(parse(text), { names: this.names, functions: { choose } });
    };
    for (const [name, text] of Object.entries(program.constants)) this.names[name] = worth(text);
    this.locals = Object.fromEntries(Object.entries(LOCALS).map(([name, text]) => [name, worth(text)]));
    this.start = {
      memory: Object.fromEntries(Object.entries(cells).map(([name, text]) => [name, worth(text)])),
      threads: program.threads.map(({ method, arg, tag, eternal }, number) => ({
        ...newThread({ method, arg: worth(arg), eternal }, number),
        origin: `${method}(${tag ?? arg})`,
        tag: worth(tag ?? arg),
      })),
    };
  }

  /** Loads see memory itself, as a predicate's do. */
  scopeIn({ memory, threads }, thread) {
    const frame = thread?.frames.at(-1);
    const labelled = () =>
      threads.filter((one) => one?.frames.length > 0 && this.entryOf(one.frames.at(-1)).isLabelled);
    const functions = {
      me: () => thread.number,
      tag: () => thread.tag,
      on: (number, place) =>
        this.isOn(
          threads.find((one) => one?.number === number),
          place,
        ),
      countLabel: () => labelled().length,
      alone: () => labelled().length === 1,
      labelled: (tag) => labelled().some((one) => same(one.tag, tag)),
    };
    const names = frame ? { ...this.names, ...this.locals, arg: frame.arg, ...frame.locals } : this.names;
    return { names, functions, load: (path) => valueAt(memory, addressIn(memory, path)) };
  }

  /** A claim is an expression's `text`, with a value for `i`, or else one of the oracle's own. */
  satisfies(state, claim) {
    if (!claim.text) return super.satisfies(state, claim);
    const scope = this.scopeIn(state);
    return evaluate(parse(claim.text), { ...scope, names: { ...scope.names, i: claim.i } });
  }

  optionCount(thread) {
    const options = thread.frames.length > 0 && this.entryOf(thread.frames.at(-1)).options;
    return options ? itemsOf(evaluate(options, this.scopeIn(this.start, thread))).length : 0;
  }

  isAtChoice(thread) {
    return this.optionCount(thread) > 1;
  }

  moves(thread) {
    const further = Array.from({ length: this.optionCount(thread) - 2 }, (_, i) => i + 2);
    return [...super.moves(thread), ...further];
  }

  describe(thread, forgets) {
    const variables = thread.frames.map((frame) => {
      const values = { ...this.locals, arg: frame.arg, ...frame.locals };
      const { live, targetNames, value } = this.entryOf(frame);
      const pending = targetNames && evaluate(value, this.scopeIn(this.start, { ...thread, frames: [frame] }));
      return [pending, ...live.map((name) => values[name])];
    });
    return `${super.describe(thread, forgets)}${JSON.stringify([variables, thread.trap && thread.trapArg])}`;
  }

  move(state, position, move, options) {
    return new ExpressionStep(this, state, position, move, options).take();
  }

  valuesOf(text) {
    return itemsOf(evaluate(parse(text), { names: this.names }));
  }
}
