// Judges what `fences` writes for a gallery lock by `compare` alone, and weakens its barriers in the text.

import { basename, join } from 'node:path';
import * as assert from 'uvu/assert';
import { compare, fences, galleryLocks } from '../../dist/src/index.js';
import { folderWith } from '../support/run.js';

const BROKEN = ['naive', 'ticket_wrap'];
const FOR_TWO = ['peterson', 'peterson_unfenced', 'filter', 'bakery'];
const MODELS = ['tso', 'pso', 'arm', 'riscv'];

const ADDRESS = String.raw`(?:[^(),]|\([^()]*\))+`;
const WEAKER = { acquire: ['relaxed'], release: ['relaxed'], acq_rel: ['acquire', 'release'] };
const WEAKER_FENCES = { tso: ['acq_rel'], pso: ['release'], arm: ['acquire'], riscv: ['acq_rel'] };

/** For each barrier of a text, the texts in which it is one step weaker. */
function weakeningsOf(text, memory) {
  const each = (pattern, replace) =>
    [...text.matchAll(pattern)].map((match) =>
      replace(match).map((weaker) => text.slice(0, match.index) + weaker + text.slice(match.index + match[0].length)),
    );
  return [
    ...each(new RegExp(String.raw`load_acquire\((${ADDRESS})\)`, 'g'), ([, address]) => [`(!(${address}))`]),
    ...each(new RegExp(String.raw`store_release\((${ADDRESS}), `, 'g'), ([, address]) => [`!(${address}) = (`]),
    ...each(/(?<=, |fence\()\.(acquire|release|acq_rel)\b/g, ([, order]) => WEAKER[order].map((one) => `.${one}`)),
    ...each(/(?<=^ +)fence\(\)/gm, () => WEAKER_FENCES[memory].map((one) => `fence(.${one})`)),
  ];
}

async function passes(files, threads, memory, isFair) {
  const folder = folderWith(Object.fromEntries(files.map(({ file, text }) => [basename(file), text])));
  for (const count of threads) {
    const [row] = (await compare({ locks: [join(folder, basename(files[0].file))], threads: [count], memory })).rows;
    assert.is(row.limit, undefined);
    if (row.verdict !== 'ok' || (isFair && !row.starvationFree)) return false;
  }
  return true;
}

export async function checkWrittenLock(lock, memory, most = FOR_TWO.includes(lock) ? 2 : 3) {
  const { verdict, barriers, files } = await fences({ subject: lock, memory, threads: most });
  assert.is(verdict, 'ok');
  const threads = [...new Set([2, most])];
  const isFair = (await compare({ locks: [lock], threads: [2] })).rows[0].starvationFree;
  assert.ok(await passes(files, threads, memory, isFair), `${lock} fails under ${memory} as it is written`);
  // `peterson_unfenced` uses only the `release` of the module that it imports.
  const used = ({ text }, i) => (i === 0 ? 0 : text.indexOf('def release'));
  let weakened = 0;
  for (const [i, { file, text }] of files.entries()) {
    const start = used({ text }, i);
    for (const texts of weakeningsOf(text.slice(start), memory)) {
      weakened++;
      for (const weaker of texts.map((rest) => text.slice(0, start) + rest))
        assert.not.ok(
          await passes(files.with(i, { file, text: weaker }), threads, memory, isFair),
          `this passes too:\n${weaker}`,
        );
    }
  }
  assert.is(weakened, barriers.length);
  return barriers.map(({ line, access, order }) => `${line} ${access} ${order}`);
}

export async function checkWrittenGallery(log) {
  for (const lock of galleryLocks().filter((name) => !BROKEN.includes(name)))
    for (const memory of MODELS) log(lock, memory, (await checkWrittenLock(lock, memory)).join(', '));
}
