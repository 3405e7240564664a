// The domain of an induction: the values of each cell and the contexts of each thread, freely combined.

import { Job, ListName, Register } from '../../isa/protocol.js';
import { Kind } from '../../isa/values.js';
import type { Value } from '../core/exports.js';
import { smallOf } from '../core/values.js';
import { InputError, suggest } from '../language/diagnostic.js';
import type { Run } from './run.js';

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
    const options = this.given.get(name) ?? values.sorted(new Set(seen));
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
    this.parts.push({ name: `thread ${number} ${inspector.name(contexts[0])}`, size: contexts.length + 1 });
    return inspector.values.internal([...inspector.values.sorted(contexts), 0]);
  }
}

/** `given` has the values of the cells that the user has named. The search must be complete. */
export async function findDomain(run: Run, given: Map<string, Value[]>): Promise<Domain> {
  const { core, program } = run.machine;
  const { wasm, values } = core;
  wasm.clearList(ListName.Results);
  await run.crew.run({ job: Job.CollectDomain, from: 0, to: run.search.states });
  const seen = program.globals.map(() => new Set<Value>());
  const threads = new Map<number, Value[]>();
  for (let i = 0; i < wasm.listLength(ListName.Results); i++) {
    const item = wasm.listItem(ListName.Results, i);
    const context = Number(item >> 32n);
    const number = context && smallOf(values.word(context, Register.Ident));
    if (context) threads.set(number, [...(threads.get(number) ?? []), context]);
    else for (const [variable, value] of values.cells(Number(item)).entries()) seen[variable].add(value);
  }

  const builder = new DomainBuilder(run, given);
  const cells = program.globals.map(({ name }, i) => builder.cell(name, seen[i].size > 0 ? [...seen[i]] : [0]));
  const names = builder.parts.map(({ name }) => name);
  for (const name of given.keys()) {
    if (!names.includes(name))
      throw new InputError(
        'usage',
        `--domain ${name}: the program has no such cell`,
        undefined,
        suggest(name, names, 'cells'),
      );
  }
  const contexts = [...threads].sort(([a], [b]) => a - b).map(([number, list]) => builder.thread(number, list));
  const { parts } = builder;
  return {
    value: values.internal([values.internal(cells), values.internal(contexts)]),
    parts,
    size: parts.reduce((size, part) => size * part.size, 1),
  };
}
