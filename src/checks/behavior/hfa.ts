// Harmony's `.hfa` files: an automaton as JSON. docs/formats.md describes them.

import { MAX_VALUE_DEPTH } from '../../../isa/limits.js';
import { Op } from '../../../isa/opcodes.js';
import { Kind, NONE, Tag, TRUE } from '../../../isa/values.js';
import type { Value } from '../../engine/core/exports.js';
import { bool, hasTag, payloadOf, tagged } from '../../engine/core/values.js';
import type { Machine } from '../../engine/loading/machine.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { isObject, parseJson } from '../../frontend/common/read.js';
import type { Source } from '../../frontend/common/source.js';
import { type Automaton, type AutomatonState, buildAutomaton } from './automaton.js';

/** Harmony's own files have no version, and are read as the first. */
const HFA_VERSION = 1;
/** Harmony's address of a shared variable is this function, applied to the variable's name. */
const SHARED_ROOT = '-1';

type Json = string | number | Json[] | { [key: string]: Json };

function encode(machine: Machine, value: Value): Json {
  const { values } = machine.core;
  const each = (items: Value[]): Json[] => items.map((item) => encode(machine, item));
  switch (values.kind(value)) {
    case Kind.Bool:
      return { type: 'bool', value: value === TRUE ? 'True' : 'False' };
    case Kind.Int:
      return { type: 'int', value: `${values.integerOf(value)}` };
    case Kind.Str:
      return { type: 'atom', value: values.text(value) };
    case Kind.Pc:
      return { type: 'pc', value: `${payloadOf(value)}` };
    case Kind.List:
      return { type: 'list', value: each(values.words(value)) };
    case Kind.Set:
      return { type: 'set', value: each(values.words(value)) };
    case Kind.Dict:
      return {
        type: 'dict',
        value: values.pairs(value).map(([key, item]) => ({ key: encode(machine, key), value: encode(machine, item) })),
      };
    case Kind.Address: {
      if (value === NONE) return { type: 'address' };
      const [root, ...keys] = values.words(value);
      if (!hasTag(root, Tag.Global)) return { type: 'address', func: encode(machine, root), args: each(keys) };
      const name = machine.program.globals[payloadOf(root)].name.replace('.', '$');
      return {
        type: 'address',
        func: { type: 'pc', value: SHARED_ROOT },
        args: [{ type: 'atom', value: name }, ...each(keys)],
      };
    }
    default:
      throw new InputError('format', 'the program prints a context, which a behaviour file cannot hold');
  }
}

export function writeHfa(machine: Machine, automaton: Automaton): string {
  const symbols = machine.core.values.sorted(new Set(automaton.flatMap(({ next }) => [...next.keys()])));
  const numbers = new Map(symbols.map((symbol, i) => [symbol, i]));
  const lines = (items: Json[]): string => `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const edges = automaton.flatMap(({ next }, src) =>
    [...next].map(([symbol, dst]) => ({ src: `${src}`, dst: `${dst}`, sym: numbers.get(symbol) ?? 0 })),
  );
  return `{
  "version": ${HFA_VERSION},
  "symbols": ${lines(symbols.map((symbol) => encode(machine, symbol)))},
  "initial": "0",
  "nodes": ${lines(automaton.map(({ accepting }, idx) => ({ idx: `${idx}`, type: accepting ? 'final' : 'normal' })))},
  "edges": ${lines(edges)}
}
`;
}

class HfaReader {
  constructor(
    private readonly machine: Machine,
    private readonly source: Source,
  ) {}

  private refuse(reason: string): never {
    const hint = "Make one with 'interlock -o FILE.hfa SPECIFICATION.hny'.";
    throw new InputError('format', `${this.source.name} is not a behaviour file: ${reason}`, undefined, hint);
  }

  private list(json: unknown, what: string): Record<string, unknown>[] {
    return Array.isArray(json) && json.every(isObject) ? json : this.refuse(`${what} must be a list of objects`);
  }

  private scalar(json: unknown, what: string): string {
    return typeof json === 'string' || typeof json === 'number' ? `${json}` : this.refuse(`${what} is missing`);
  }

  private address(json: Record<string, unknown>, depth: number): Value {
    const { core, program } = this.machine;
    if (json.func === undefined) return NONE;
    const args = this.list(json.args, "an address's arguments").map((arg) => this.value(arg, depth));
    if (!isObject(json.func) || json.func.value !== SHARED_ROOT)
      return core.values.record(Kind.Address, [this.value(json.func, depth), ...args]);
    if (args.length === 0 || core.values.kind(args[0]) !== Kind.Str) this.refuse('an address names no variable');
    const name = core.values.text(args[0]).replace('$', '.');
    const number = program.globals.findIndex((variable) => variable.name === name);
    // The program cannot print the address of a variable that it lacks, so any other value will do.
    return core.values.record(
      Kind.Address,
      number < 0 ? [NONE, ...args] : [tagged(Tag.Global, number), ...args.slice(1)],
    );
  }

  private value(json: unknown, depth = 0): Value {
    if (!isObject(json) || depth > MAX_VALUE_DEPTH) this.refuse('a symbol is not a value');
    const { values } = this.machine.core;
    const items = (): Record<string, unknown>[] => this.list(json.value, `the value of a ${json.type}`);
    const text = (): string => this.scalar(json.value, 'a value');
    const makers: Record<string, () => Value> = {
      bool: () => (['True', 'False'].includes(text()) ? bool(text() === 'True') : 0),
      int: () => (/^-?\d{1,20}$/.test(text()) ? values.integer(BigInt(text())) : 0),
      atom: () => values.string(text()),
      pc: () =>
        /^\d{1,8}$/.test(text()) && Number(text()) < this.machine.program.targets.length
          ? tagged(Tag.Pc, Number(text()))
          : 0,
      list: () =>
        values.record(
          Kind.List,
          items().map((item) => this.value(item, depth + 1)),
        ),
      set: () =>
        values.collection(
          Op.Set,
          items().map((item) => this.value(item, depth + 1)),
        ),
      dict: () =>
        values.collection(
          Op.Dict,
          items().flatMap((entry) => [this.value(entry.key, depth + 1), this.value(entry.value, depth + 1)]),
        ),
      address: () => this.address(json, depth + 1),
    };
    const type = this.scalar(json.type, "a value's type");
    return (Object.hasOwn(makers, type) && makers[type]()) || this.refuse(`a value of type '${type}' cannot be read`);
  }

  read(): Automaton {
    const json = parseJson(this.source, 'a behaviour file');
    if (!isObject(json)) this.refuse('it is not a JSON object');
    if (json.version !== undefined && json.version !== HFA_VERSION) this.refuse('a later Interlock wrote it');
    const { core } = this.machine;
    const symbols = this.list(json.symbols, "'symbols'").map((symbol) => this.value(symbol));
    if (symbols.some((symbol) => core.values.kind(symbol) !== Kind.List || core.values.words(symbol, 3).length !== 2)) {
      this.refuse('a symbol is not a pair of a value and its attributes');
    }
    const states = new Map<string, Pick<AutomatonState, 'accepting'> & { next: Map<Value, string> }>();
    for (const node of this.list(json.nodes, "'nodes'"))
      states.set(this.scalar(node.idx, "a node's 'idx'"), { accepting: node.type === 'final', next: new Map() });
    const state = (name: string) => states.get(name) ?? this.refuse(`it has no node '${name}'`);
    for (const edge of this.list(json.edges, "'edges'")) {
      const { next } = state(this.scalar(edge.src, "an edge's 'src'"));
      const symbol =
        symbols[Number(this.scalar(edge.sym, "an edge's 'sym'"))] ?? this.refuse('an edge has an unknown symbol');
      const target = this.scalar(edge.dst, "an edge's 'dst'");
      if ((next.get(symbol) ?? target) !== target) this.refuse('two edges leave a node with the same symbol');
      next.set(symbol, target);
    }
    return buildAutomaton(core, this.scalar(json.initial, "'initial'"), state) ?? [];
  }
}

export function readHfa(machine: Machine, source: Source): Automaton {
  return new HfaReader(machine, source).read();
}
