// Code that never returns cannot time itself, so the fuzzer runs in a thread of its own and is watched from here.

import { Worker } from 'node:worker_threads';

/** An input that takes longer than this has hung. */
const HANG_MS = 20_000;

const WORKER = `const { parentPort, workerData } = require('node:worker_threads');
import(workerData.module)
  .then(({ work }) => work(workerData.options, (kind, text) => parentPort.postMessage({ input: { kind, text } })))
  .then((result) => parentPort.postMessage({ result }));`;

/** Returns what the module's `work(options, announce)` does. That calls `announce(kind, text)` before each input. */
export function watch(module, options, hangMs = HANG_MS) {
  const worker = new Worker(WORKER, { eval: true, workerData: { module, options } });
  let current = { kind: 'start', text: '' };
  let timer;
  return new Promise((resolve, reject) => {
    const hangs = () => reject(new Error(`this ${current.kind} hangs:\n${current.text}`));
    worker.on('message', ({ input, result }) => {
      if (!input) return resolve(result);
      current = input;
      timer = timer?.refresh() ?? setTimeout(hangs, hangMs);
    });
    worker.on('error', (cause) => reject(new Error(`this ${current.kind} crashes:\n${current.text}`, { cause })));
    // A promise that never settles leaves the thread with nothing to wait for.
    worker.on('exit', hangs);
  }).finally(() => {
    clearTimeout(timer);
    void worker.terminate();
  });
}
