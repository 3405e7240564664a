// What load-store architectures share: from the cells of a test, through labels and statements, to each thread's code.

import { InputError } from '../../common/diagnostic.js';
import type { Cell, LitmusTest, Translation } from '../test.js';
import { Processor, ZERO } from './processor.js';
import { sizesOf } from './sizes.js';
import { type InstructionSet, Statement } from './statement.js';

const LABEL = /^([\w.$]+) ?: ?/;

function statementsOf(cells: Cell[]): Statement[] {
  const thread = { labels: new Map<string, number>(), length: 0 };
  return cells.flatMap(({ text, at }) => {
    let rest = text;
    for (let label = LABEL.exec(rest); label; label = LABEL.exec(rest)) {
      if (thread.labels.has(label[1])) throw new InputError('name', `this thread has the label ${label[1]} twice`, at);
      thread.labels.set(label[1], thread.length);
      rest = rest.slice(label[0].length);
    }
    return rest ? new Statement(rest, at, thread.length++, thread) : [];
  });
}

export function translate(test: LitmusTest, instructions: InstructionSet): Translation {
  const threads = test.threads.map(statementsOf);
  const actions = threads.map((statements) => statements.map((statement) => statement.decode(instructions)));
  const sizes = sizesOf(test, threads);
  const emit: Translation['emit'] = (builder, thread) => {
    const statements = threads[thread];
    const written = new Set(statements.flatMap(({ targets }) => targets).filter((name) => name !== ZERO));
    const destinations = new Set(statements.map(({ destination }) => destination));
    const processor = new Processor(builder, test, thread, written, sizes);
    for (const [index, { at }] of statements.entries()) {
      if (destinations.has(index)) processor.arrive(index);
      builder.instruction(at, () => actions[thread][index](processor));
    }
    if (destinations.has(statements.length)) processor.arrive(statements.length);
    builder.publish(test, thread, (name) => processor.final(name));
  };
  const leadsBack = ({ destination }: Statement, index: number): boolean =>
    destination !== undefined && destination <= index;
  return { emit, hasLoops: threads.some((statements) => statements.some(leadsBack)) };
}
