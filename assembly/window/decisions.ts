import { allocate } from '../memory/heap';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';

/** Goes through all the ways to answer a run's questions, by running it again and again. */
@unmanaged
export class Decisions {
  answers: Vector<u32>;
  private options: Vector<u32>;
  private asked: i32;

  static create(): Decisions {
    const decisions = changetype<Decisions>(allocate(offsetof<Decisions>()));
    decisions.answers = Vector.create<u32>();
    decisions.options = Vector.create<u32>();
    return decisions;
  }

  /** The next run gets these answers, and then 0. */
  begin(answers: Words, count: i32): void {
    this.answers.clear();
    this.answers.append(answers, count);
    this.options.resize(count);
    this.asked = 0;
  }

  /** A number below `options`. */
  ask(options: i32): i32 {
    if (this.asked === this.answers.length) {
      this.answers.push(0);
      this.options.push(options);
    }
    return this.answers[this.asked++];
  }

  /** Prepares the next run, if there is one. */
  advance(): bool {
    this.asked = 0;
    for (; this.answers.length > 0; this.answers.length = this.options.length = this.answers.length - 1) {
      if (++this.answers[this.answers.length - 1] < this.options.last) return true;
    }
    return false;
  }
}
