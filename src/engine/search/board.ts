// The words through which the main thread hands out a job. A job is a range of indexes; workers take
// chunks of it until none is left. Any worker may join at any time, so there is no barrier to wait at.

import { Job } from '../../../isa/protocol.js';
import type { CoreExports } from '../core/exports.js';

/** Words that different workers write lie 16 apart, in different cache lines. */
enum Word {
  /** Changes with each job, to wake the workers. */
  Epoch = 0,
  IsOpen = 1,
  Job = 2,
  End = 3,
  Chunk = 4,
  Level = 5,
  Finding = 6,
  /** Two words: the job's first index, as a float. `End` and `Next` count from there. */
  Base = 8,
  Next = 16,
  Active = 32,
  Ready = 48,
  Count = 64,
}

export const BOARD_BYTES = Word.Count * Int32Array.BYTES_PER_ELEMENT;
/** Each worker takes one more chunk than there is, and `Next` must not overflow then. */
export const MAX_JOB_SIZE = 2 ** 30;
const DISMISSED = -1;
/** Levels follow each other within microseconds, so a worker looks for a while before it sleeps. */
const SPINS = 20_000;

export interface JobOrder {
  job: Job;
  from: number;
  to: number;
  level?: number;
  finding?: number;
}

export class Board {
  private readonly words: Int32Array;
  private readonly base: Float64Array;
  /** What is left of the chunk that this worker holds. */
  private from = 0;
  private to = 0;

  constructor(readonly buffer: ArrayBufferLike) {
    this.words = new Int32Array(buffer);
    this.base = new Float64Array(buffer, Word.Base * Int32Array.BYTES_PER_ELEMENT, 1);
  }

  /** How far the job has been handed out. */
  get next(): number {
    return this.base[0] + Math.min(Atomics.load(this.words, Word.Next), this.words[Word.End]);
  }

  get readyWorkers(): number {
    return Atomics.load(this.words, Word.Ready);
  }

  /** Only while no job is open. */
  post({ job, from, to, level = 0, finding = 0 }: JobOrder, chunk: number): void {
    const { words } = this;
    words[Word.Job] = job;
    this.base[0] = from;
    words[Word.End] = to - from;
    words[Word.Chunk] = chunk;
    words[Word.Level] = level;
    words[Word.Finding] = finding;
    words[Word.Next] = 0;
    this.from = this.to = 0;
  }

  open(): void {
    Atomics.store(this.words, Word.IsOpen, 1);
    Atomics.add(this.words, Word.Epoch, 1);
    Atomics.notify(this.words, Word.Epoch);
  }

  close(): void {
    Atomics.store(this.words, Word.IsOpen, 0);
  }

  dismiss(): void {
    this.close();
    Atomics.store(this.words, Word.Epoch, DISMISSED);
    Atomics.notify(this.words, Word.Epoch);
  }

  /** Waits briefly for the workers to leave a closed job, and says whether they have. */
  isQuiet(): boolean {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.words, Word.Active) === 0) return true;
    const active = Atomics.load(this.words, Word.Active);
    if (active > 0) Atomics.wait(this.words, Word.Active, active, 2);
    return Atomics.load(this.words, Word.Active) === 0;
  }

  /** Does a little of the job. False when there is no more to take, or the state table must grow first. */
  workOnce(wasm: CoreExports): boolean {
    const { words } = this;
    const job: Job = words[Word.Job];
    if (this.from === this.to && !this.takeChunk(wasm, job)) {
      wasm.leaveJob(job);
      return false;
    }
    this.from = wasm.work(job, this.from, this.to, words[Word.Level], words[Word.Finding]);
    return true;
  }

  private takeChunk(wasm: CoreExports, job: Job): boolean {
    const { words } = this;
    if ((job === Job.Expand || job === Job.Readmit) && wasm.isCrowded()) return false;
    const from = Atomics.add(words, Word.Next, words[Word.Chunk]);
    if (from >= words[Word.End]) return false;
    [this.from, this.to] = [this.base[0] + from, this.base[0] + Math.min(from + words[Word.Chunk], words[Word.End])];
    return true;
  }

  /** A worker's life: calls `help` for each job until dismissed. */
  serve(help: () => void): void {
    const { words } = this;
    Atomics.add(words, Word.Ready, 1);
    for (let seen = 0; ; ) {
      for (let spin = 0; spin < SPINS && Atomics.load(words, Word.Epoch) === seen; ) spin++;
      Atomics.wait(words, Word.Epoch, seen);
      seen = Atomics.load(words, Word.Epoch);
      if (seen === DISMISSED) return;
      Atomics.add(words, Word.Active, 1);
      try {
        if (Atomics.load(words, Word.IsOpen)) help();
      } finally {
        Atomics.sub(words, Word.Active, 1);
        Atomics.notify(words, Word.Active);
      }
    }
  }
}
