// Puts one choice of identities in the core, and reads back the conflicts that they meet.
import { Conflict, ConflictWord, INTEGER_FIELD_BITS, SORT_BITS } from '../../../isa/identities.js';
import { ListName, Setting } from '../../../isa/protocol.js';
import { Kind, Tag, UNDEFINED } from '../../../isa/values.js';
import type { Obligation } from '../../compiler/program.js';
import type { Value } from '../core/exports.js';
import { isSmall, small, smallOf, tagged } from '../core/values.js';
import type { Configuration, Machine } from '../loading/machine.js';
import type { Conflicts } from './lessons.js';
import type { Quantifier } from './quantifiers.js';
import { SiteWalk } from './sites.js';
import type { Sort } from './sorts.js';

export interface IdentityClass {
  sort: Sort;
  /** Its first member. */
  first: number;
  integers: number[];
}

function identity(member: number, integer: number, sort: number): Value {
  return tagged(Tag.Identity, (((member << INTEGER_FIELD_BITS) | integer) << SORT_BITS) | sort);
}

export class Tagging {
  readonly classes: IdentityClass[] = [];
  /** For each sort, its identities by the integers that they stand for. */
  private readonly tables: Value[][] = [];
  private readonly sortAt = new Map<string, number>();
  private readonly members: Value[] = [];
  private readonly bound = new Map<Obligation, Value>();

  /** Without any sorts, this takes the identities out of the core again. */
  constructor(
    private readonly machine: Machine,
    private readonly sorts: Sort[],
    quantifiers: Quantifier[],
  ) {
    for (const sort of sorts) this.addSort(sort);
    const { wasm, values } = machine.core;
    const firsts = this.classes.flatMap(({ first, integers }) => integers.map(() => small(first)));
    const tables = this.tables.map((table) => values.internal(Array.from(table, (word) => word ?? UNDEFINED)));
    wasm.configure(Setting.Members, sorts.length > 0 ? values.internal(this.members) : UNDEFINED);
    wasm.configure(Setting.Classes, values.internal(firsts));
    wasm.configure(Setting.Sorts, values.internal(tables));
    wasm.forgetStarts();
    for (const quantifier of quantifiers) this.tagQuantifier(quantifier);
  }

  /** The number of renamings. */
  get order(): bigint {
    return this.classes.flatMap(({ integers }) => integers.map((_, i) => BigInt(i + 1))).reduce((a, b) => a * b, 1n);
  }

  /** Gives its identities to a state in which initialisation has just ended. */
  apply({ world, bag }: Configuration): Configuration {
    const walk = new SiteWalk(this.machine, {
      integer: (site, integer) => this.tag(site, integer),
      list: (site, length) => {
        const sort = this.sortAt.get(site);
        return sort !== undefined && this.tables[sort].slice(0, length).some(Boolean) ? sort : undefined;
      },
    });
    return { world: walk.world(world), bag: walk.threads(bag) };
  }

  erase({ world, bag }: Configuration): Configuration {
    const { wasm } = this.machine.core;
    return { world: wasm.eraseWorld(world), bag: bag.map((context) => wasm.erase(context)) };
  }

  /** The identity that a binding of a property is about, if it is about one. */
  identityOf(obligation: Obligation): Value | undefined {
    return this.bound.get(obligation);
  }

  classOf(identity: Value): IdentityClass | undefined {
    const member = this.members.indexOf(identity);
    return this.classes.findLast(({ first }) => first <= member);
  }

  /** What the core has noted since the identities were put in. */
  conflicts(): Conflicts {
    const { wasm, values } = this.machine.core;
    const found: Conflicts = { merges: [], exclusions: [] };
    for (let i = 0; i < wasm.listLength(ListName.Conflicts); i++) {
      const words = values.words(Number(wasm.listItem(ListName.Conflicts, i))).map(smallOf);
      const [kind, other, pc] = [words[ConflictWord.Kind], words[ConflictWord.Other], words[ConflictWord.Pc]];
      const [site] = this.sorts[words[ConflictWord.Sort]].sites;
      if (kind === Conflict.Sorts) found.merges.push([site, this.sorts[other].sites[0]]);
      else if (kind === Conflict.Integer)
        found.exclusions.push({
          site,
          integer: other,
          pc,
          message: `a thread's number meets the plain number ${other}`,
        });
      else if (kind === Conflict.Use)
        found.exclusions.push({ site, pc, message: "a thread's number is used as more than a name" });
      else found.exclusions.push({ pc, message: "the threads' numbers form too intricate a pattern" });
    }
    return found;
  }

  private addSort(sort: Sort): void {
    const number = this.tables.push([]) - 1;
    for (const site of sort.sites) this.sortAt.set(site, number);
    for (const integers of sort.classes) {
      this.classes.push({ sort, first: this.members.length, integers });
      for (const integer of integers) {
        this.tables[number][integer] = identity(this.members.length, integer, number);
        this.members.push(this.tables[number][integer]);
      }
    }
  }

  private tag(site: string, integer: number): Value {
    const sort = this.sortAt.get(site);
    return (sort === undefined ? undefined : this.tables[sort][integer]) ?? small(integer);
  }

  private tagQuantifier({ site, integers, pushes, obligations }: Quantifier): void {
    const { core, program } = this.machine;
    const variants = integers.map((integer) => this.tag(site, integer));
    for (const pc of pushes) {
      const { a } = program.code[pc];
      core.wasm.setVariant(pc, isSmall(a) ? this.tag(site, smallOf(a)) : core.values.record(Kind.Set, variants));
    }
    for (const [i, obligation] of obligations.entries())
      if (!isSmall(variants[i])) this.bound.set(obligation, variants[i]);
  }
}
