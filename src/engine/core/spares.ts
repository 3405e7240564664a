// Cores between searches. The garbage collector does not count shared memory, so it sees no reason to
// free one that is dropped. They are reused instead, and dropped only with a reason for it to run.

import { platform } from '#platform';

/** One core that has touched no more than this is kept for good. */
const KEPT_BYTES = 64 * 2 ** 20;
const IDLE_MS = 1000;
/** V8 collects at once when this much has been allocated outside its heap. */
const PRESSURE_BYTES = 256 * 2 ** 20;

function promptCollection(): void {
  try {
    // Nothing touches these bytes, so they cost nothing, but they are counted.
    new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // V8 has then collected in the attempt.
  }
}

export class Spares<T extends { touchedBytes: number }> {
  private items: T[] = [];
  private timer?: ReturnType<typeof setTimeout>;
  private hasGarbage = false;
  private forgoneBytes = 0;

  /** For a core that is dropped at once. */
  forgo({ touchedBytes }: T): void {
    this.hasGarbage = true;
    this.forgoneBytes += touchedBytes;
    this.trimLater();
  }

  /** A prompted collection comes when it will, but this memory must be free before the next search counts what is. */
  async reclaim(): Promise<void> {
    const bytes = this.forgoneBytes;
    if (bytes > KEPT_BYTES) await platform.collectGarbage();
    this.forgoneBytes = Math.max(this.forgoneBytes - bytes, 0);
  }

  take(): T | undefined {
    if (this.hasGarbage) promptCollection();
    this.hasGarbage = false;
    return this.items.pop();
  }

  put(item: T): void {
    this.items.push(item);
    if (this.items.length === 1 && item.touchedBytes <= KEPT_BYTES) return;
    this.trimLater();
  }

  private trimLater(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.trim(), IDLE_MS);
    this.timer.unref?.();
  }

  private trim(): void {
    const kept = this.items.filter(({ touchedBytes }) => touchedBytes <= KEPT_BYTES).slice(-1);
    const dropped = this.items.filter((item) => !kept.includes(item));
    this.items = kept;
    for (const { touchedBytes } of dropped) this.forgoneBytes += touchedBytes;
    if (dropped.length > 0 || this.hasGarbage) setTimeout(promptCollection).unref?.();
  }
}
