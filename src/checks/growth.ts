// Finds what was still growing when a search was cut short. States are stored in the order of their depth, so a
// sample of the early ones can be compared with a sample of the late ones. Nothing here allocates in the core.

import { Op, Operator } from '../../isa/opcodes.js';
import { ListName, Register, Status } from '../../isa/protocol.js';
import { Kind, Tag } from '../../isa/values.js';
import type { Routine } from '../compiler/program.js';
import type { Value } from '../engine/core/exports.js';
import { hasTag, isSmall, small, type Values } from '../engine/core/values.js';
import { framesOf } from '../trace/frames.js';
import type { Run } from './run.js';

/** Where the stretches of states end, as shares of them all. */
const STRETCH_ENDS = [1 / 64, 1 / 8, 1 / 2, 1];
const STATES_PER_STRETCH = 1500;
const WORK_PER_STRETCH = 100_000;
/** Its multiples spread evenly however soon the work runs out, and fall in with no period of the program. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const MAX_PART_DEPTH = 4;
const MAX_PARTS = 1000;
const MAX_NESTED_ITEMS = 16;
/** A sample may miss the ends of a fixed range by a little. */
const LEAST_GROWTH = 1.05;
/** A narrower range may well stay as it is while the states double. */
const SLOW_RANGE = 12;

export type Measure = 'value' | 'size' | 'nesting' | 'calls' | 'threads';

/** A variable, a part of one, or some other quantity of a state. */
export interface Quantity {
  name: string;
  /** For a local variable, and for calls. */
  method?: Routine;
  measure: Measure;
  least: number;
  most: number;
  /** From least to most, at the end of each stretch. */
  ranges: number[];
}

/** A variable or a part of one, with all that has been seen in it. */
interface Holder {
  name: string;
  method?: Routine;
  values: Set<Value>;
  quantities: Map<Measure, Quantity>;
  parts: Map<Value, Holder>;
}

const holderFor = (name: string, method?: Routine): Holder => ({
  name,
  method,
  values: new Set(),
  quantities: new Map(),
  parts: new Map(),
});

class Survey {
  readonly shared: Holder[];
  readonly others = new Map<string, Holder>();
  private readonly values: Values;
  private readonly quantities: Quantity[] = [];
  /** Those that an earlier stretch had. */
  private readonly measured = new Set<Quantity>();
  private readonly contexts = new Set<Value>();
  private readonly worlds = new Set<number>();
  private readonly nestings = new Map<Value, number>();
  private work = 0;

  constructor(private readonly run: Run) {
    this.values = run.machine.core.values;
    this.shared = run.machine.program.globals.map(({ name }) => holderFor(name));
  }

  sample(stretch: number, from: number, to: number): void {
    const { wasm } = this.run.machine.core;
    const size = to - from;
    this.work = 0;
    for (let i = 0; i < Math.min(size, STATES_PER_STRETCH) && this.work < WORK_PER_STRETCH; i++) {
      const offset = size <= STATES_PER_STRETCH ? i : Math.floor(((i * GOLDEN_RATIO) % 1) * size);
      const key = wasm.listItem(ListName.States, to - 1 - offset);
      if (!key) continue;
      const { world, bag } = this.run.replayer.configurationOf(key);
      this.work += bag.length;
      this.note(this.other('threads'), 'threads', bag.length);
      this.visitWorld(world);
      for (const context of bag) this.visitThread(context);
    }
    for (const quantity of this.quantities) {
      quantity.ranges[stretch] = quantity.most - quantity.least;
      this.measured.add(quantity);
    }
  }

  private other(name: string, method?: Routine): Holder {
    const key = `${method?.start} ${name}`;
    const holder = this.others.get(key) ?? holderFor(name, method);
    this.others.set(key, holder);
    return holder;
  }

  private visitWorld(world: number): void {
    if (this.worlds.has(world)) return;
    this.worlds.add(world);
    for (const [i, value] of this.values.cells(world).entries()) this.visit(this.shared[i], value);
  }

  private visitThread(context: Value): void {
    const { replayer, machine } = this.run;
    if (!context || this.contexts.has(context) || replayer.hasStatus(context, Status.Monitor)) return;
    this.contexts.add(context);
    const frames = framesOf(machine, context);
    this.work += frames.length;
    for (const { method, variables } of frames) {
      for (const [name, value] of variables) this.visit(this.other(name, method), value);
    }
    if (frames.length === 0) return;
    this.note(this.other('', frames[0].method), 'calls', frames.length);
    this.visit(this.other('this', frames[0].method), replayer.register(context, Register.ThreadLocal));
  }

  private visit(holder: Holder, value: Value, depth = 0): void {
    this.work++;
    if (!value || hasTag(value, Tag.Identity) || holder.values.has(value)) return;
    holder.values.add(value);
    const { values } = this;
    const kind = values.kind(value);
    if (kind === Kind.Int) this.note(holder, 'value', Number(values.integerOf(value)));
    if (![Kind.Str, Kind.List, Kind.Roster, Kind.Dict, Kind.Set].includes(kind)) return;
    const length = this.run.machine.core.wasm.recordLength(value);
    const size = kind === Kind.Dict ? length / 2 : kind === Kind.Roster ? length - 1 : length;
    this.note(holder, 'size', size);
    if (kind === Kind.Str) return;
    if (depth === 0) this.note(holder, 'nesting', this.nestingOf(value));
    if (depth === MAX_PART_DEPTH) return;
    const parts =
      kind === Kind.Dict
        ? values.pairs(value, MAX_PARTS)
        : values.words(value, Math.min(size, MAX_PARTS)).map((item, i) => [kind === Kind.Set ? 0 : small(i), item]);
    for (const [key, item] of parts) {
      this.visit(this.part(holder, key), item, depth + 1);
      if (kind === Kind.Dict) this.visit(this.part(holder, 0), key, depth + 1);
    }
  }

  /** A key of 0 stands for a set's elements, or a dictionary's keys. */
  private part(holder: Holder, key: Value): Holder {
    const known = holder.parts.get(key);
    if (known) return known;
    const isPlain = key !== 0 && (isSmall(key) || (!hasTag(key, Tag.Identity) && this.values.kind(key) === Kind.Str));
    const selector = isPlain ? this.run.inspector.formatter.selector(key) : key ? '[...]' : '{...}';
    const part = holderFor(holder.name + selector, holder.method);
    holder.parts.set(key, part);
    return part;
  }

  private nestingOf(value: Value): number {
    if (isSmall(value) || ![Kind.List, Kind.Dict, Kind.Set].includes(this.values.kind(value))) return 0;
    const known = this.nestings.get(value);
    if (known) return known;
    const items = this.values.words(value, MAX_NESTED_ITEMS);
    this.work += items.length;
    const nesting = 1 + Math.max(0, ...items.map((item) => this.nestingOf(item)));
    this.nestings.set(value, nesting);
    return nesting;
  }

  private note({ name, method, quantities }: Holder, measure: Measure, amount: number): void {
    let quantity = quantities.get(measure);
    if (!quantity) {
      quantity = { name, method, measure, least: amount, most: amount, ranges: STRETCH_ENDS.map(() => 0) };
      quantities.set(measure, quantity);
      this.quantities.push(quantity);
    }
    // A value can run away downwards, but what shrinks comes to an end. Its least stays that of its first stretch.
    if (measure === 'value' || !this.measured.has(quantity)) quantity.least = Math.min(quantity.least, amount);
    quantity.most = Math.max(quantity.most, amount);
  }
}

const growsLate = ({ ranges: [, eighth, half, all] }: Quantity): boolean =>
  all > half && all > eighth * LEAST_GROWTH && all > 1;
const growsSlowly = ({ ranges: [, eighth, , all] }: Quantity): boolean => all > eighth && all > 1 && all < SLOW_RANGE;

/** The whole, if that grows, and else the part that has grown most. */
function growingIn(holder: Holder, grows: (quantity: Quantity) => boolean): Quantity | undefined {
  return (
    [...holder.quantities.values()].find(grows) ??
    [...holder.parts.values()].flatMap((part) => growingIn(part, grows) ?? []).sort(byRange)[0]
  );
}

const rangeOf = ({ least, most }: Quantity): number => most - least;
const byRange = (a: Quantity, b: Quantity): number => rangeOf(b) - rangeOf(a);

/** Whether the threads store only remainders and constants in a variable. It may be far from wrapping yet. */
function wraps({ machine: { program } }: Run, { name, method }: Holder): boolean {
  const { code, globals, main } = program;
  const sources = code.flatMap((one, pc) => {
    const isStore = method
      ? one.op === Op.StoreVar && one.method === method && one.variable === name
      : one.op === Op.Store && one.method !== main && one.global !== undefined && globals[one.global].name === name;
    if (!isStore) return [];
    // CXL pushes an address after the value, and the keys in between.
    const source = code[pc - 1].op !== Op.PushAddress ? code[pc - 1] : one.a === 1 ? code[pc - 2] : one;
    return source.op === Op.Push ? [] : source;
  });
  return sources.length > 0 && sources.every(({ op, a }) => op === Op.Nary && a === Operator.Remainder);
}

/** A `for` runs through a collection that is there already, so its variable is no cause. */
function isLoopVariable({ machine }: Run, { name, method }: Holder): boolean {
  const { code } = machine.program;
  const declarations = method?.variables.filter((variable) => variable.name === name) ?? [];
  const followsCut = ({ start }: { start: number }): boolean =>
    code.slice(Math.max(0, start - 2), start + 1).some(({ op }) => op === Op.Cut);
  return declarations.length > 0 && declarations.every(followsCut);
}

export interface Growth {
  /** Shared variables first, since a local one may be a mere copy. */
  growing: Quantity[];
  /** The variable with the most values. */
  varied?: { name: string; method?: Routine; values: number };
}

export function surveyGrowth(run: Run): Growth {
  const survey = new Survey(run);
  const ends = STRETCH_ENDS.map((share) => Math.floor(share * run.search.states));
  for (const [stretch, end] of ends.entries()) survey.sample(stretch, ends[stretch - 1] ?? 0, end);
  const others = [...survey.others.values()];
  const groups = [survey.shared, others.filter((holder) => !isLoopVariable(run, holder))];
  const found = (grows: (quantity: Quantity) => boolean): Quantity[] =>
    groups.flatMap((holders) =>
      holders
        .flatMap((holder) => {
          const quantity = growingIn(holder, grows);
          return quantity && !(quantity.measure === 'value' && wraps(run, holder)) ? quantity : [];
        })
        .sort(byRange),
    );
  const late = found(growsLate);
  // Where a search has gone deep, whatever has no bound has had the time to show it.
  const isDeep = late.some((quantity) => rangeOf(quantity) > 2 * SLOW_RANGE);
  const [most] = [...survey.shared, ...others].sort((a, b) => b.values.size - a.values.size);
  return {
    growing: isDeep ? late : found((quantity) => growsLate(quantity) || growsSlowly(quantity)),
    varied: most && { name: most.name, method: most.method, values: most.values.size },
  };
}
