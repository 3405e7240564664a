import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { cxl, expectVerdict, folderWith, harmony } from '../support/run.js';

const folder = folderWith({
  'tally.hny': 'const STEP = 1\ncount = 0\ndef add(): count += STEP\ndef rest(): print limit',
});

async function warningsOf(source) {
  const { warnings } = await expectVerdict(check({ file: join(folder, 'main.hny'), source, workers: 1 }), 'ok');
  return warnings
    .filter(({ message }) => !message.includes('nothing was checked'))
    .map(({ line, message, hint }) => `${line}: ${message}. ${hint}`);
}

test('a constant that is defined twice gets a warning, and the later value', async () => {
  for (const source of [
    'const N = 3\nconst N = 1\nassert N == 1',
    'pass\nconst N, N = (1, 2)',
    'const N = 3\nif True: const M, N = (1, 2)',
    'const N = 3\ndef f(): const N = 1',
    'def N(): pass\nconst N = 1',
    'from tally import *\nconst STEP = 2',
    'const STEP = 2\nfrom tally import *\nassert STEP == 1',
    'const STEP = 2\nfrom tally import STEP',
  ]) {
    assert.match((await warningsOf(source)).join('\n'), /^2: '(N|STEP)' is already defined.*$/, source);
  }
});

test('a member that its module never defines gets one warning', async () => {
  for (const [source, warning] of [
    ['import synch\ndef f(): synch.relase(?l); synch.relase(?l)', /'synch' never defines 'relase'.*'release'/],
    ['import synch\ndef f(): result = ?synch.relase(?l)', /'relase'.*'release'/],
    ['from synch import Lock\ndef f(): spawn synch.relase(?l)', /'relase'.*'release'/],
    ['import atomics\ndef f(): atomics.fense()', /'fense'.*'fence'/],
    ['import tally\ntally.cuont = 1', /'cuont'.*'count'/],
    ['import tally\ndef f(): print tally.limit', /'limit'/],
  ]) {
    const warnings = (await warningsOf(source)).filter((line) => !line.includes('no thread is started'));
    assert.is(warnings.length, 1, source);
    assert.match(warnings[0], /^2: /);
    assert.match(warnings[0], warning);
  }
  assert.match((await harmony('import synch\nsynch.relase(?l)')).issue.hint, "'release'");
});

test('sound programs get no warning', async () => {
  for (const source of [
    'if True:\n    const N = 1\nelse:\n    const N = 2\ndef f(): const N = 3\ndef g(): const N = 4',
    'const _, _, N = (1, 2, 3)',
    'from tally import *\nfrom tally import STEP',
    'import tally\ntally.limit = tally.count + tally.STEP\ntally.rest()',
    'from tally import add\nadd()\nassert tally.count == 1',
    'from tally import add\ndef f(): assert tally.count == 5\ntally = { .count: 5 }\nf()',
  ]) {
    assert.equal(await warningsOf(source), [], source);
  }
  assert.equal((await cxl('import atomics; const fence = 2;')).warnings, []);
});

test.run();
