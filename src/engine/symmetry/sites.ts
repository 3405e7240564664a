// Goes through the integers of a state in which initialisation has ended. Each lies at a site: a variable with a path
// into it, in which positions do not count, or a thread's number, or a part of its argument.

import { INTEGER_BOUND } from '../../../isa/identities.js';
import { Op } from '../../../isa/opcodes.js';
import { Register } from '../../../isa/protocol.js';
import { Kind, NONE, Tag, UNDEFINED } from '../../../isa/values.js';
import type { Value } from '../core/exports.js';
import { hasTag, isSmall, payloadOf, small, smallOf, type Values } from '../core/values.js';
import type { Machine } from '../loading/machine.js';

/** Larger collections, and what lies deeper or comes later, stay as they are. */
const MAX_ENTRIES = INTEGER_BOUND;
const MAX_DEPTH = 8;
const MAX_VISITS = 50_000;

export const NUMBER_SITE = 'number';

/** A thread that holds an integer from its start: its position in the bag, and the address of its method. */
export interface Holder {
  position: number;
  method: number;
}

export interface SiteVisitor {
  /** Returns what is to stand in the integer's place. */
  integer(site: string, integer: number, holder?: Holder): Value;
  /** Returns the sort that is to index a list, if any. */
  list(site: string, length: number): number | undefined;
}

const keysOf = (site: string): string => `${site} keys`;
export const isKeySite = (site: string): boolean => site.endsWith(' keys');
export const variableOf = (site: string): number | undefined =>
  site[0] === '$' ? Number.parseInt(site.slice(1), 10) : undefined;

export class SiteWalk {
  private readonly values: Values;
  private visits = 0;

  constructor(
    private readonly machine: Machine,
    private readonly visitor: SiteVisitor,
  ) {
    this.values = machine.core.values;
  }

  threads(bag: Value[]): Value[] {
    return bag.map((context, position) => this.thread(context, position));
  }

  world(world: number): number {
    this.visits = 0;
    const cells = this.values.cells(world);
    const visited = cells.map((value, variable) => value && this.data(`$${variable}`, value, 0));
    return visited.every((value, i) => value === cells[i]) ? world : this.values.world(visited);
  }

  private thread(context: Value, position: number): Value {
    const { values } = this;
    const { core, program } = this.machine;
    const words = values.unfolded(context);
    const holder = { position, method: words.length > 0 ? smallOf(words[Register.Pc]) : 0 };
    if (words.length === 0 || program.code[holder.method].op !== Op.Frame) return context;
    const site = `method ${holder.method}`;
    const [method, label] = values.words(words[Register.Name]);
    const labelSite = program.dialect === 'cxl' ? `${site} tag` : site;
    const changes: [number, Value][] = [
      [Register.Ident, this.held(NUMBER_SITE, words[Register.Ident], holder)],
      [Register.Name, method ? values.record(Kind.List, [method, this.held(labelSite, label, holder)]) : UNDEFINED],
      [Register.ThreadLocal, this.held(`${site} this`, words[Register.ThreadLocal], holder)],
      [words.length - 1, this.held(site, words[words.length - 1], holder)],
    ];
    return changes.reduce(
      (changed, [at, word]) => (word === words[at] ? changed : core.wasm.withRegister(changed, at, word)),
      context,
    );
  }

  /** What a thread is given is a tuple or a record, so each position is a site. */
  private held(site: string, value: Value, holder: Holder, depth = 0): Value {
    const { values } = this;
    if (isSmall(value)) return this.visitor.integer(site, smallOf(value), holder);
    const kind = value ? values.kind(value) : Kind.Internal;
    if (kind === Kind.Address) return this.address(value, holder);
    if ((kind !== Kind.List && kind !== Kind.Dict) || depth === MAX_DEPTH) return value;
    const words = values.words(value, MAX_ENTRIES + 1);
    if (words.length > MAX_ENTRIES) return value;
    const isKey = (i: number): boolean => kind === Kind.Dict && i % 2 === 0;
    return this.rebuild(
      value,
      words,
      words.map((word, i) => (isKey(i) ? word : this.held(`${site}.${i}`, word, holder, depth + 1))),
    );
  }

  private within(site: string, key: Value): string {
    return this.values.kind(key) === Kind.Str ? `${site}[${JSON.stringify(this.values.text(key))}]` : `${site}[]`;
  }

  private address(address: Value, holder?: Holder): Value {
    const words = address === NONE ? [] : this.values.words(address);
    if (words.length === 0 || !hasTag(words[0], Tag.Global)) return address;
    let site = `$${payloadOf(words[0])}`;
    const keys = words.slice(1).map((key) => {
      const keySite = keysOf(site);
      site = this.within(site, key);
      return isSmall(key) ? this.visitor.integer(keySite, smallOf(key), holder) : key;
    });
    return this.rebuild(address, words, [words[0], ...keys]);
  }

  private data(site: string, value: Value, depth: number): Value {
    const { values } = this;
    if (++this.visits > MAX_VISITS) return value;
    if (isSmall(value)) return this.visitor.integer(site, smallOf(value));
    const kind = values.kind(value);
    if (kind === Kind.Address) return this.address(value);
    if ((kind !== Kind.List && kind !== Kind.Dict && kind !== Kind.Set) || depth === MAX_DEPTH) return value;
    const words = values.words(value, 2 * MAX_ENTRIES + 1);
    if (words.length > (kind === Kind.Dict ? 2 : 1) * MAX_ENTRIES) return value;
    const visit = (inner: string, word: Value): Value => this.data(inner, word, depth + 1);
    if (kind === Kind.Dict) {
      const entries = values
        .pairs(value)
        .map(([key, item]) => [visit(keysOf(site), key), visit(this.within(site, key), item)]);
      return this.rebuild(value, words, entries.sort(([a], [b]) => this.machine.core.wasm.compare(a, b)).flat());
    }
    const items = words.map((item) => visit(`${site}[]`, item));
    if (kind === Kind.Set) return this.rebuild(value, words, values.sorted(items));
    const sort = this.visitor.list(keysOf(site), items.length);
    return sort === undefined ? this.rebuild(value, words, items) : values.record(Kind.Roster, [...items, small(sort)]);
  }

  private rebuild(value: Value, before: Value[], after: Value[]): Value {
    if (after.every((word, i) => word === before[i])) return value;
    // A value with too many identities is refused, and that is a conflict.
    return this.values.record(this.values.kind(value), after) || value;
  }
}
