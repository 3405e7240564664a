// Shows that the tests can find defects: plants each in a copy of the product, builds that, and expects the defect's
// check to get a wrong answer from it.

import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { folderWith, ROOT } from '../support/run.js';
import { DEFECTS } from './all.js';

/** A defect may well make the product hang. */
const PATIENCE_MS = 10 * 60_000;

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
    const compiler = join(ROOT, 'node_modules', 'assemblyscript', 'bin', 'asc.js');
    // The cases are small, so optimising would take longer than it saves.
    const options = ['--target', 'core', '--optimizeLevel', '0'];
    execFileSync(process.execPath, [compiler, 'assembly/index.ts', ...options], { cwd: copy });
  } else {
    const built = file.endsWith('.ts') ? transformSync(text, { loader: 'ts', target: 'node20' }).code : text;
    writeFileSync(join(copy, 'dist', file.replace(/\.ts$/, '.js')), built);
  }
  return copy;
}

/** Runs in the copy. Prints the first wrong answer, if there is one. */
export async function hunt(name, run) {
  const found = await DEFECTS.find((defect) => defect.name === name).check(run);
  if (found) console.log(JSON.stringify(found));
}

function huntInCopy(defect, run) {
  const copy = copyWith(defect.file, damagedText(defect));
  const script = `import('./test/defects/planting.js').then((m) => m.hunt(...${JSON.stringify([defect.name, run])}))`;
  const output = execFileSync(process.execPath, ['-e', script], { cwd: copy, encoding: 'utf8', timeout: PATIENCE_MS });
  rmSync(copy, { recursive: true });
  return output ? JSON.parse(output) : undefined;
}

/** Plants the defects with `only` in their name or file, and throws if one goes unnoticed. `report` gets a line for each. */
export async function plantDefects({ count, seed, only = '' }, report) {
  const defects = DEFECTS.filter(({ name, file }) => name.includes(only) || file.includes(only));
  if (defects.length === 0) throw new Error(`no defect has '${only}' in its name or file`);
  const missed = [];
  for (const defect of defects) {
    const found = huntInCopy(defect, { count, seed });
    if (!found) missed.push(defect.name);
    // The defect is the cause only if the real product is right on the same cases.
    const own = found && (await defect.check({ count: found.number, seed }));
    if (own) throw new Error(`the real product is wrong too, in case ${own.number}: ${own.answer}`);
    report(`${defect.name}: ${found ? `case ${found.number}, ${found.answer}` : 'NOT CAUGHT'}`);
  }
  if (missed.length > 0) throw new Error(`not caught: ${missed.join('; ')}`);
}
