// A Web Worker with the core in it.

import type { Outcome, Reply } from '../messages.js';
import type { Work } from '../work.js';

/** The build fills this in. Started from text, a worker is under the page's policy and needs no server. */
declare const WORKER_SCRIPT: string;

/** A search that is asked to stop says how far it came. Within one long step it cannot hear. */
const PATIENCE_MS = 1000;
/** After more work than this, the worker is replaced, since only its end gives its memory back. */
const LONG_MS = 2000;

const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: 'text/javascript' }));

export class Checker {
  private worker = this.start();
  private job?: { resolve(outcome: Outcome): void; onProgress?(text: string): void; started: number };
  private timer?: ReturnType<typeof setTimeout>;
  private hasFailed = false;

  get isBusy(): boolean {
    return this.job !== undefined;
  }

  /** Only while it is not busy. */
  run(kind: 'lint' | 'run', work: Work, onProgress?: (text: string) => void): Promise<Outcome> {
    if (this.hasFailed) this.restart();
    this.worker.postMessage({ kind, work });
    return new Promise((resolve) => {
      this.job = { resolve, onProgress, started: performance.now() };
    });
  }

  stop(): void {
    if (!this.job || this.timer !== undefined) return;
    this.worker.postMessage({ kind: 'stop' });
    this.timer = setTimeout(() => this.finish({ summary: 'Stopped, with no verdict.', marks: [] }), PATIENCE_MS);
  }

  private start(): Worker {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      data.kind === 'done' ? this.finish(data.outcome) : this.job?.onProgress?.(data.text);
    worker.onerror = ({ message }) => {
      this.hasFailed = true;
      const mark = {
        kind: 'error',
        message: `the checker failed in this browser: ${message ?? 'it does not start'}`,
      } as const;
      this.finish({ summary: 'There is no verdict.', marks: [mark] });
    };
    return worker;
  }

  private restart(): void {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    this.worker = this.start();
    this.hasFailed = false;
  }

  private finish(outcome: Outcome): void {
    const { job, timer } = this;
    if (!job) return;
    clearTimeout(timer);
    this.job = this.timer = undefined;
    if (timer !== undefined || performance.now() - job.started > LONG_MS) this.restart();
    job.resolve(outcome);
  }
}
