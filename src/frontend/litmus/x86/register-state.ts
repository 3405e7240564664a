// One thread's registers. x86 cuts a result to the size of its destination; herd7 lets the excess spill into the
// rest of the register. Both values are kept, and a test is refused if it ever looks at bits on which they differ.

import type { Arithmetic } from '../arithmetic.js';
import type { LitmusTest } from '../test.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { choice, equal, field, masked, ones, shiftedLeft, type Term, union, type Variable } from '../words.js';
import type { Register } from './registers.js';

export class RegisterState {
  private readonly written = new Map<string, Variable>();
  /** herd7's values, for the registers where they may differ. */
  private readonly spilled = new Map<string, Variable>();
  private isPinned = false;

  constructor(
    private readonly builder: ThreadBuilder,
    private readonly alu: Arithmetic,
    private readonly test: LitmusTest,
    private readonly thread: number,
  ) {}

  private current(name: string): Term {
    const content = this.test.initial.get(`${this.thread}:${name}`)?.content ?? 0n;
    return this.written.get(name) ?? this.builder.addresses.wordOf(content);
  }

  /** Gives each register that the thread writes its variables for good, so that paths can part and meet. */
  pin(targets: Register[]): void {
    const { builder, written, spilled } = this;
    this.isPinned = true;
    for (const { name, bits } of targets) {
      if (!written.has(name)) written.set(name, builder.assign(name, this.current(name)));
      if (bits < this.test.architecture.bits && !spilled.has(name))
        spilled.set(name, builder.assign(`%herd_${name}`, this.current(name)));
    }
  }

  /** The whole register, of which only `bits` bits from `offset` on will be looked at. */
  whole(name: string, bits: number, offset = 0): Term {
    const [word, herds] = [this.current(name), this.spilled.get(name)];
    if (herds) {
      this.builder.require(
        equal(field(word, offset, bits), field(herds, offset, bits)),
        `herd7 and x86 disagree on ${this.thread}:${name}, after a write to a part of it`,
        'Read the register, and declare it, at the size at which it was written.',
      );
    }
    return word;
  }

  read({ name, bits, offset }: Register): Term {
    const word = this.whole(name, bits, offset);
    if (bits === this.test.architecture.bits) return word;
    this.alu.number(word);
    return field(word, offset, bits);
  }

  /**
   * A write of 32 bits clears the upper half, and a narrower one keeps the rest. Unless `when` holds, nothing changes.
   * `herdClears` says that herd7 clears the rest in any case.
   */
  write({ name, bits, offset }: Register, word: Term, when: Term = true, herdClears = false): void {
    const { builder } = this;
    const isWhole = bits === this.test.architecture.bits;
    const [old, herds] = [this.current(name), this.spilled.get(name)];
    if (!isWhole) this.alu.number(word);
    if (bits < 32) this.alu.number(old);
    const merged = (rest: Term, part: Term): Term =>
      choice(
        when,
        bits < 32 ? union(masked(rest, ~(ones(bits) << BigInt(offset))), shiftedLeft(part, offset)) : part,
        rest,
      );

    const cut = isWhole ? word : field(word, 0, bits);
    // A conditional write of the whole register follows a read of it, which has shown that the two agree.
    const agrees = isWhole || (!herdClears && equal(cut, word) === true && (!herds || (bits === 32 && when === true)));
    if (!agrees) {
      const herdsNext = herdClears ? choice(when, word, herds ?? old) : merged(herds ?? old, word);
      this.spilled.set(name, builder.assign(`%herd_${name}`, herdsNext));
    }
    this.written.set(name, builder.assign(name, merged(old, cut)));
    if (!agrees || !herds) return;
    if (this.isPinned) builder.assign(`%herd_${name}`, this.current(name));
    else {
      builder.forget(herds);
      this.spilled.delete(name);
    }
  }
}
