import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examples, galleryLocks } from '../../dist/src/index.js';
import { ENVIRONMENT, folderWith, interlock, ROOT } from '../support/run.js';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.includes('.'))
    .map((file) => file.replaceAll('\\', '/'));

test('the catalogue has every example and lock, each with a sentence about it', () => {
  const all = examples();
  const expected = [...filesIn(join(ROOT, 'examples')), ...galleryLocks().map((lock) => `gallery/${lock}.hny`)];
  assert.equal(all.map(({ name }) => name).sort(), expected.sort());
  for (const { name, description } of all) assert.match(description, /^(?!.*expect:)\w.{10,}\.$/, name);
  const { text, description } = all.find(({ name }) => name === 'hardware/dpdk_mcs.hny');
  assert.is(description, 'The bug in the MCS lock of DPDK 20.05.');
  assert.is(text, readFileSync(join(ROOT, 'examples/hardware/dpdk_mcs.hny'), 'utf8').replaceAll('\r', ''));
});

const textOf = (name) => examples().find((example) => example.name === name).text;

test('examples lists a group, prints one, and asks which of two is meant', () => {
  assert.match(interlock('examples gallery').stdout, /^gallery\/anderson\.hny +Anderson's array lock/);
  assert.is(interlock('examples lost_update').stdout, textOf('harmony/lost_update.hny'));
  const { status, stderr } = interlock('examples peterson');
  assert.is(status, 2);
  assert.match(stderr, 'cxl/peterson.cxl or gallery/peterson.hny');
});

test('a copy adds what is missing, and leaves an edited file alone', () => {
  const cwd = folderWith({ 'to/cxl/diners.cxl': 'mine', 'to/cxl/peterson.cxl': textOf('cxl/peterson.cxl') });
  const { status, stdout, stderr } = interlock('examples --copy to', { cwd });
  assert.equal([status, stdout], [2, `Copied ${examples().length - 2} files into to; 1 was there already.\n`]);
  assert.match(stderr, /diners\.cxl differs/);
  for (const { name, text } of examples())
    assert.is(readFileSync(join(cwd, 'to', name), 'utf8'), name === 'cxl/diners.cxl' ? 'mine' : text);
});

test("a file of the user's wins over the example of that name", () => {
  const cwd = folderWith({ 'examples/harmony/race.hny': 'assert False\n' });
  const { stdout } = interlock('examples/harmony/race.hny examples/harmony/fetch_and_add.hny --csv', { cwd });
  assert.match(stdout, /race\.hny,safety,.*\nexamples\/harmony\/fetch_and_add\.hny,ok,/);
});

test('every example in the help works in an empty folder', () => {
  const cwd = folderWith();
  const script = join(ROOT, 'test', 'commands', 'help-examples.js');
  execFileSync(process.execPath, [script, interlock('--help').stdout], { cwd, env: ENVIRONMENT, stdio: 'pipe' });
  const outcomes = Object.entries(JSON.parse(readFileSync(join(cwd, 'outcomes.json'), 'utf8')));
  assert.ok(outcomes.length > 30);
  for (const [line, outcome] of outcomes.filter(([line]) => !line.startsWith('playground'))) {
    const status = outcome ?? interlock(line, { cwd, input: '' }).status;
    assert.ok([0, 1, 3].includes(status), `${line}: ${status}`);
  }
});

test.run();
