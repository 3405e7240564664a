// What load-store architectures share: from a test's instructions, through statements, to each thread's code.

import { hasLoop, type Listing } from '../listing.js';
import type { LitmusTest, Translation } from '../test.js';
import { Processor, ZERO } from './processor.js';
import { sizesOf } from './sizes.js';
import { type InstructionSet, Statement } from './statement.js';

const statementsOf = (listing: Listing): Statement[] =>
  listing.instructions.map(({ text, at }, index) => new Statement(text, at, index, listing));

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
  return { emit, hasLoops: threads.some(hasLoop) };
}
