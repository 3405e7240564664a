// Cores between searches. The garbage collector does not count shared memory, so it sees no reason to
// free one that is dropped. They are reused instead, and dropped only with a reason for it to run.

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

  /** For a core that is dropped at once. Its memory must be free again before the next search counts what is. */
  forgo(): void {
    this.hasGarbage = true;
    this.trimLater();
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
    const count = this.items.length;
    this.items = this.items.filter(({ touchedBytes }) => touchedBytes <= KEPT_BYTES).slice(-1);
    if (this.items.length < count || this.hasGarbage) setTimeout(promptCollection).unref?.();
  }
}
