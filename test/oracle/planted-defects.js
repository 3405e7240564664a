// Shows that the generated programs can find defects: plants each in a copy of the core, builds that, and
// expects the comparison with the naive explorer to fail.

import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/run.js';

const DEFECTS = [
  [
    'the state store takes a similar key for the same',
    'search/state-store.ts',
    'load<u64>(slot) !== key',
    '(load<u64>(slot) !== key && key % 251 !== 0)',
  ],
  [
    'a half ignores which context was added',
    'search/state.ts',
    ' || known.added !== added',
    '',
    '(<u64>added) << 14',
    '0',
  ],
  [
    'the reduction folds a visible atomic block',
    'machine/breaks.ts',
    'if (traits & Trait.Visible) abandonTrial();',
    '',
  ],
  [
    'the reduction drops a live variable',
    'machine/thread.ts',
    'let dead = Instruction.at(pc).dead;',
    'let dead = Instruction.at(pc).dead << 1 & 4;',
  ],
  [
    'the store buffer does not forward',
    'machine/store-buffer.ts',
    'if (Val.word(address, 0) !== variable) continue;',
    'if (i >= 0) continue;',
  ],
  [
    'a TSO buffer drains out of order',
    'machine/store-buffer.ts',
    'position > 0 && Settings',
    'position > 1 && Settings',
  ],
];

/** Throws if a defect goes unnoticed. `report` gets a line for each that is caught. */
export function plantDefects({ count, seed }, report) {
  for (const [name, file, ...edits] of DEFECTS) {
    const copy = folderWith();
    for (const part of ['package.json', 'asconfig.json', 'assembly', 'isa', 'dist', 'test'])
      cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
    let text = readFileSync(join(copy, 'assembly', file), 'utf8');
    for (let i = 0; i < edits.length; i += 2) {
      if (!text.includes(edits[i])) throw new Error(`${file} no longer has the text to change for: ${name}`);
      text = text.replace(edits[i], edits[i + 1]);
    }
    writeFileSync(join(copy, 'assembly', file), text);
    execFileSync(process.execPath, [join(ROOT, 'node_modules', 'assemblyscript', 'bin', 'asc.js')], { cwd: copy });
    const script = `import('./test/oracle/agreement.js').then((m) => m.checkAgreement({ count: ${count}, seed: ${seed}, workersEvery: Infinity }))
      .catch((error) => console.log('caught: ' + error.message.split('\\n')[0]))`;
    const { stdout } = spawnSync(process.execPath, ['-e', script], { cwd: copy, encoding: 'utf8' });
    if (!stdout.startsWith('caught')) throw new Error(`not caught: ${name}`);
    report(`${name}: ${stdout.trim()}`);
  }
}
