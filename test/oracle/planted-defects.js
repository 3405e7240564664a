// Shows that the generated cases can find defects: plants each in a copy of the product, builds that, and expects
// one of its answers to differ from the oracle's. A crash, a refusal or a search that is cut short does not count.

import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { folderWith, ROOT } from '../support/run.js';
import { checkAgreement, Disagreement, KINDS } from './agreement.js';
import { DEFECTS } from './defects.js';
import { FAMILIES } from './generator.js';

/** A defect may well make the product hang. */
const PATIENCE_MS = 10 * 60_000;

const kindsOf = (cases) => [KINDS[cases] ?? { ...KINDS.check, cases: FAMILIES[cases][1] }];

export function damagedText({ name, file, edits }) {
  let text = readFileSync(join(ROOT, file), 'utf8');
  for (let i = 0; i < edits.length; i += 2) {
    if (!text.includes(edits[i])) throw new Error(`${file} no longer has the text to change for: ${name}`);
    text = text.replace(edits[i], edits[i + 1]);
  }
  return text;
}

function copyWith(file, text) {
  const copy = folderWith();
  for (const part of ['package.json', 'asconfig.json', 'assembly', 'isa', 'dist', 'examples', 'test'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  if (file.startsWith('assembly')) {
    writeFileSync(join(copy, file), text);
    execFileSync(
      process.execPath,
      [join(ROOT, 'node_modules', 'assemblyscript', 'bin', 'asc.js'), 'assembly/index.ts', '--target', 'core'],
      { cwd: copy },
    );
  } else {
    const built = file.endsWith('.ts') ? transformSync(text, { loader: 'ts', target: 'node20' }).code : text;
    writeFileSync(join(copy, 'dist', file.replace(/\.ts$/, '.js')), built);
  }
  return copy;
}

/** Runs in the copy. Prints the first differing answer, if there is one. */
export async function hunt({ cases, subject, count, seed }) {
  try {
    await checkAgreement({ count, seed, subject, kinds: kindsOf(cases) });
  } catch (error) {
    if (!(error.cause instanceof Disagreement)) throw error;
    console.log(JSON.stringify({ number: error.number, answer: error.cause.message }));
  }
}

/** Throws if a defect goes unnoticed. `report` gets a line for each. */
export async function plantDefects({ count, seed, defects = DEFECTS }, report) {
  const texts = defects.map(damagedText);
  const missed = [];
  for (const [i, { name, cases, subject, file }] of defects.entries()) {
    const copy = copyWith(file, texts[i]);
    const script = `import('./test/oracle/planted-defects.js').then((m) => m.hunt(${JSON.stringify({ cases, subject, count, seed })}))`;
    const output = execFileSync(process.execPath, ['-e', script], {
      cwd: copy,
      encoding: 'utf8',
      timeout: PATIENCE_MS,
    });
    rmSync(copy, { recursive: true });
    if (!output) {
      missed.push(name);
      report(`${name}: NOT CAUGHT`);
      continue;
    }
    const { number, answer } = JSON.parse(output);
    // The defect is the cause only if the real product agrees on the same cases.
    await checkAgreement({ count: number, seed, kinds: kindsOf(cases) });
    report(`${name}: case ${number}, ${answer}`);
  }
  if (missed.length > 0) throw new Error(`not caught: ${missed.join('; ')}`);
}
