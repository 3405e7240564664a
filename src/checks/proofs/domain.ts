// The domain of an induction: the values of each cell and the contexts of each thread, freely combined.

import { Job, ListName, Register } from '../../../isa/protocol.js';
import { Kind } from '../../../isa/values.js';
import type { Value } from '../../engine/core/exports.js';
import { smallOf } from '../../engine/core/values.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import type { Run } from '../run.js';

export interface DomainPart {
  /** A cell or a thread. */
  name: string;
  size: number;
  /** For a cell. */
  values?: string[];
}

export interface Domain {
  /** As `assembly/analysis/induction.ts` takes it. */
  value: Value;
  parts: DomainPart[];
  size: number;
}

const VALUES_SHOWN = 12;

class DomainBuilder {
  readonly parts: DomainPart[] = [];

  constructor(
    private readonly run: Run,
    private readonly given: Map<string, Value[]>,
  ) {}

  /** A variable that always has the same shape is so many cells, each with values of its own. */
  cell(name: string, seen: Value[]): Value {
    const { values, formatter } = this.run.inspector;
    const options = values.sorted(new Set([...seen, ...(this.given.get(name) ?? [])]));
    const kind = values.kind(options[0]);
    const keysOf = (value: Value): Value[] => values.entries(value).map(([key]) => key);
    const keys = this.given.has(name) ? [] : keysOf(options[0]);
    if (
      keys.length === 0 ||
      options.some((option) => values.kind(option) !== kind || `${keysOf(option)}` !== `${keys}`)
    ) {
      this.parts.push({
        name,
        size: options.length,
        values: options.slice(0, VALUES_SHOWN).map((option) => formatter.format(option)),
      });
      return values.internal(options);
    }
    const words = keys.flatMap((key, i) => {
      const inner = this.cell(
        name + formatter.selector(key),
        options.map((option) => values.word(option, kind === Kind.Dict ? 2 * i + 1 : i)),
      );
      return kind === Kind.Dict ? [values.internal([key]), inner] : inner;
    });
    return values.record(kind, words);
  }

  /** A thread may also have ended, or not have started. */
  thread(number: number, contexts: Value[]): Value {
    const { inspector } = this.run;
    const sorted = inspector.values.sorted(contexts);
    this.parts.push({ name: `thread ${number} ${inspector.name(sorted[0])}`, size: contexts.length + 1 });
    return inspector.values.internal([...sorted, 0]);
  }
}

/** The values and contexts that the core has listed: in reachable states, and then where the domain's steps lead. */
export class Sightings {
  private readonly values: Value[][];
  private readonly contexts = new Map<number, Value[]>();

  /** `given` has further values for the cells that the user has named. */
  constructor(
    private readonly run: Run,
    private readonly given: Map<string, Value[]>,
  ) {
    this.values = run.machine.program.globals.map(() => []);
  }

  /** The domain of the reachable states. The search must be complete. */
  async firstDomain(): Promise<Domain> {
    const { run, given } = this;
    run.machine.core.wasm.clearList(ListName.Results);
    await run.crew.run({ job: Job.CollectDomain, from: 0, to: run.search.states });
    const domain = this.widerDomain();
    const names = domain.parts.map(({ name }) => name);
    for (const name of given.keys()) {
      if (!names.includes(name))
        throw new InputError(
          'usage',
          `--domain ${name}: the program has no such cell`,
          undefined,
          suggest(name, names, 'cells'),
        );
    }
    return domain;
  }

  /** The domain with all that has been listed since the last one. */
  widerDomain(): Domain {
    const { core, program } = this.run.machine;
    const { wasm, values } = core;
    for (let i = 0; i < wasm.listLength(ListName.Results); i++) {
      const item = wasm.listItem(ListName.Results, i);
      const [variable, value] = [item >> 32n, item].map((word) => Number(BigInt.asIntN(32, word)));
      if (variable >= 0) this.values[variable].push(value);
      else this.contextsOf(smallOf(values.word(value, Register.Ident))).push(value);
    }
    wasm.clearList(ListName.Results);

    const builder = new DomainBuilder(this.run, this.given);
    const cells = program.globals.map(({ name }, i) =>
      builder.cell(name, this.values[i].length > 0 ? this.values[i] : [0]),
    );
    const threads = [...this.contexts].sort(([a], [b]) => a - b).map(([number, list]) => builder.thread(number, list));
    const { parts } = builder;
    return {
      value: values.internal([values.internal(cells), values.internal(threads)]),
      parts,
      size: parts.reduce((size, part) => size * part.size, 1),
    };
  }

  private contextsOf(thread: number): Value[] {
    const contexts = this.contexts.get(thread) ?? [];
    this.contexts.set(thread, contexts);
    return contexts;
  }
}
