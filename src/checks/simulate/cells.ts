// Which cache lines an access touches. A cell is a value with no parts, so an empty list is one and a longer list is
// several. The events of a step do not say what surrounds an address, so the shape of memory is followed here.

import { Kind, UNDEFINED } from '../../../isa/values.js';
import type { Value } from '../../engine/core/exports.js';
import { payloadOf, small, smallOf, type Values } from '../../engine/core/values.js';
import type { Caches } from './mesi.js';

interface Shape {
  /** What was last stored here as a whole. */
  value: Value;
  /** Filled in from `value` on first use, and kept up to date from then on. */
  parts?: Map<Value, Shape>;
  /** The cores that have loaded all the parts, and so know that there are no more. */
  wholeReaders?: Set<number>;
}

/** A list, a dictionary or a cell, and the keys of an address that lead no further into it. */
interface Holder {
  name: string;
  shape: Shape;
  rest: Value[];
}

export class Cells {
  private variables: Shape[] = [];

  constructor(
    private readonly values: Values,
    private readonly caches: Caches,
  ) {}

  /** Takes up memory as initialisation leaves it. */
  enter(world: number): void {
    this.variables = this.values.cells(world).map((value) => ({ value }));
  }

  load(core: number, address: Value): void {
    const { name, shape } = this.find(this.values.words(address));
    for (const cell of this.cellsOf(name, shape, core)) this.caches.read(core, cell);
  }

  /** Takes the lines for writing, and changes nothing. */
  claim(core: number, address: Value): void {
    const { name, shape } = this.find(this.values.words(address));
    for (const cell of this.cellsOf(name, shape)) this.caches.write(core, cell);
  }

  /** Deletes if `value` is `UNDEFINED`. */
  store(core: number, address: Value, value: Value): void {
    const place = this.find(this.values.words(address), value === UNDEFINED ? 1 : 0);
    const { name, shape, rest } = place;
    const kind = this.values.kind(shape.value);
    if (rest.length > 0 && (kind === Kind.List || kind === Kind.Dict)) {
      this.resize(core, place, value);
      return;
    }
    const before = this.cellsOf(name, shape);
    if (rest.length === 0) Object.assign(shape, { value, parts: undefined, wholeReaders: undefined });
    this.overwrite(core, before, this.cellsOf(name, shape));
  }

  /** Adds or deletes a part. */
  private resize(core: number, { name, shape, rest: [key] }: Holder, value: Value): void {
    const parts = this.partsOf(shape);
    const closesGap = value === UNDEFINED && this.values.kind(shape.value) === Kind.List;
    const keys = closesGap ? [...parts.keys()].slice(smallOf(key)) : [key];
    const changing = (): string[] =>
      parts.size === 0
        ? [name]
        : keys.flatMap((one) => {
            const part = parts.get(one);
            return part ? this.cellsOf(`${name},${one}`, part) : [];
          });
    const before = changing();
    if (value !== UNDEFINED) parts.set(key, { value });
    else {
      for (const one of keys) {
        const next = closesGap && parts.get(small(smallOf(one) + 1));
        if (next) parts.set(one, next);
        else parts.delete(one);
      }
    }
    const after = changing();
    if (before.length === 0 && after.length > 0) {
      for (const reader of shape.wholeReaders ?? []) if (reader !== core) this.caches.share(reader, after[0]);
    }
    shape.wholeReaders = undefined;
    this.overwrite(core, before, after);
  }

  /** New cells take over the lines of those that go, so that a change of shape costs what any other store does. */
  private overwrite(core: number, before: string[], after: string[]): void {
    const [old, kept] = [new Set(before), new Set(after)];
    const gone = before.filter((cell) => !kept.has(cell));
    for (const cell of after) {
      const freed = old.has(cell) ? undefined : gone.pop();
      if (freed !== undefined) this.caches.rename(freed, cell);
    }
    for (const cell of [...after, ...gone]) this.caches.write(core, cell);
  }

  /** Follows a path as far as it leads, but not through its last `spared` keys. */
  private find([root, ...keys]: Value[], spared = 0): Holder {
    let name = `${root}`;
    let shape = this.variables[payloadOf(root)];
    let used = 0;
    for (; used < keys.length - spared; used++) {
      const part = this.partsOf(shape).get(keys[used]);
      if (!part) break;
      name += `,${keys[used]}`;
      shape = part;
    }
    return { name, shape, rest: keys.slice(used) };
  }

  private partsOf(shape: Shape): Map<Value, Shape> {
    shape.parts ??= new Map(
      shape.value === UNDEFINED ? [] : this.values.entries(shape.value).map(([key, value]) => [key, { value }]),
    );
    return shape.parts;
  }

  /** `reader` is the core that loads them all, if one does. */
  private cellsOf(name: string, shape: Shape, reader?: number): string[] {
    const parts = this.partsOf(shape);
    if (parts.size === 0) return [name];
    if (reader !== undefined) shape.wholeReaders = (shape.wholeReaders ?? new Set()).add(reader);
    return [...parts].flatMap(([key, part]) => this.cellsOf(`${name},${key}`, part, reader));
  }
}
