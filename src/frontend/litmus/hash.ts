// The hash that herd7 gives a test. Its tools compare two logs only where the hashes agree, so each part is laid out
// just as herd7 lays it out: the initial state, the program, and the locations that are shown.

import type { Listing } from './listing.js';
import { md5 } from './md5.js';
import { compareMentions, elementOf, type LitmusTest, type Mention } from './test.js';

function nameOf({ thread, name, index }: Mention): string {
  if (thread !== undefined) return `${thread}:${name}`;
  return index === undefined ? name.replace(/^%/, '') : elementOf(name, index);
}

/** Labels are numbered in the order of their names, and each has a row of its own. */
function programText({ threads, architecture }: LitmusTest): string {
  const names = [...new Set(threads.flatMap(({ labels }) => labels.map(({ name }) => name)))].sort();
  const numbered = new Map(names.map((name, number) => [name, `L${String(number).padStart(2, '0')}`]));
  const rename = (label: string): string => numbered.get(label) ?? label;

  function columnOf({ instructions, labels }: Listing): string[] {
    const places = Array.from({ length: instructions.length + 1 }, (): string[] => []);
    for (const { name, index } of labels) places[index].push(`${rename(name)}:`);
    for (const [index, { text }] of instructions.entries()) places[index].push(architecture.spell(text, rename));
    return places.flat();
  }

  const columns = threads.map(columnOf);
  const widths = columns.map((column) => column.reduce((width, { length }) => Math.max(width, length), 0));
  const rowAt = (row: number): string => columns.map((column, i) => (column[row] ?? '').padEnd(widths[i])).join(' | ');
  const length = Math.max(...columns.map((column) => column.length));
  return Array.from({ length }, (_, row) => ` ${rowAt(row)} ;\n`).join('');
}

export function hashOf(test: LitmusTest): string {
  if (test.statedHash) return test.statedHash;
  const declarations = test.declarations.toSorted(compareMentions).map((one) => one.before + nameOf(one) + one.after);
  const shown = new Set(test.mentions.toSorted(compareMentions).map(nameOf));
  const parts = [declarations.join('; '), programText(test), [...shown].join('; ')];
  const digest = md5(Uint8Array.from(parts.flatMap((part) => [...md5(new TextEncoder().encode(part))])));
  return [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}
