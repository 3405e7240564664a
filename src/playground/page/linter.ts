// Compiles the text while it is typed, in a worker of its own so that a search does not hold it up.

import type { Mark } from '../messages.js';
import type { Work } from '../work.js';
import { Checker } from './checker.js';

const PAUSE_MS = 350;
/** A constant can take for ever to compute. */
const LIMIT_MS = 3000;

export class Linter {
  private readonly checker = new Checker();
  private waiting?: Work;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly show: (marks: Mark[]) => void) {}

  request(work: Work): void {
    this.waiting = work;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.lint(), PAUSE_MS);
  }

  private async lint(): Promise<void> {
    const work = this.waiting;
    if (!work || this.checker.isBusy) return;
    this.waiting = undefined;
    const limit = setTimeout(() => this.checker.stop(), LIMIT_MS);
    const { marks } = await this.checker.run('lint', work);
    clearTimeout(limit);
    if (this.waiting) this.request(this.waiting);
    else this.show(marks.filter(({ line }) => line !== undefined));
  }
}
