// One thread's column of the program: its instructions, and where its labels stand among them.

import { checkpoint } from '../common/checkpoint.js';
import { InputError } from '../common/diagnostic.js';
import type { Cell } from './test.js';

const LABEL = /^([\w.$]+) ?: ?/;
/** A comma outside brackets. */
const SEPARATOR = /,(?![^[(]*[\])])/;

export interface Label {
  name: string;
  /** Of the instruction that follows. */
  index: number;
}

export function splitInstruction(text: string): { mnemonic: string; operands: string[] } {
  checkpoint();
  const [, mnemonic, rest] = /^([^\s[($%]*) ?(.*)$/.exec(text) ?? [];
  return {
    mnemonic: mnemonic.toLowerCase(),
    operands: rest ? rest.split(SEPARATOR).map((operand) => operand.trim()) : [],
  };
}

export class Listing {
  readonly instructions: Cell[] = [];
  readonly labels: Label[] = [];

  constructor(cells: Cell[]) {
    const names = new Set<string>();
    for (const { text, at } of cells) {
      checkpoint();
      let rest = text;
      for (let label = LABEL.exec(rest); label; label = LABEL.exec(rest)) {
        const [whole, name] = label;
        if (/\D/.test(name) && names.has(name))
          throw new InputError('name', `this thread has the label ${name} twice`, at);
        names.add(name);
        this.labels.push({ name, index: this.instructions.length });
        rest = rest.slice(whole.length);
      }
      if (rest) this.instructions.push({ text: rest, at });
    }
  }

  /**
   * Where a jump to `text` leads from the instruction `from`. As in an assembler, a label that is a number may be used
   * again: `1b` is the nearest `1:` backwards, and `1f` the nearest forwards.
   */
  destinationOf(text: string, from: number): number | undefined {
    const named = (name: string): number[] => this.labels.flatMap((label) => (label.name === name ? label.index : []));
    const [, number, direction] = /^(\d+)([bf])$/.exec(text) ?? [];
    const [exact, ...others] = named(text);
    if (exact !== undefined || !number) return others.length > 0 ? undefined : exact;
    return direction === 'b' ? named(number).findLast((i) => i <= from) : named(number).find((i) => i > from);
  }
}

/** Whether any of a thread's jumps leads backwards. */
export const hasLoop = (code: { destination?: number }[]): boolean =>
  code.some(({ destination }, index) => destination !== undefined && destination <= index);
