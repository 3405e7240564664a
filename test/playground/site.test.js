// The playground in Chromium, from a server that sends no special header and has the site under a sub-path.

import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from '../../dist/src/index.js';
import { executablePath, launchChromium } from '../support/chromium.js';
import { HOSTILE, HOSTILE_PROGRAM } from '../support/hostile.js';
import { ROOT, skipFor } from '../support/run.js';

const SITE = join(ROOT, 'dist', 'playground');
const PATH = '/course/week-3/';
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const files = new Map(readdirSync(SITE).map((name) => [name, readFileSync(join(SITE, name))]));

test('the site is under 1.5 MB compressed, and has the licences of what is in it', () => {
  assert.ok([...files.values()].reduce((sum, content) => sum + gzipSync(content).length, 0) < 1.5e6);
  for (const name of ['@codemirror/view', '@observablehq/plot', 'd3-scale', 'fastest-levenshtein', 'assemblyscript'])
    assert.match(`${files.get('THIRD-PARTY-NOTICES.txt')}`, `== ${name} `);
});

const server = createServer(({ url }, response) => {
  const name = url.replace(PATH, '').split('?')[0] || 'index.html';
  response.writeHead(files.has(name) ? 200 : 404, { 'Content-Type': TYPES[extname(name)] ?? 'text/plain' });
  response.end(files.get(name));
});
const [requests, complaints] = [[], []];
let browser, page, address;

const report = () => page.frameLocator('#report iframe');
const source = async () => (await page.locator('.cm-line').allTextContents()).join('\n');
const shows = (selector, hasText) => page.locator(selector, { hasText }).waitFor({ state: 'attached' });
const linkTo = (work, version = 1) => `#v${version}=${deflateSync(JSON.stringify(work)).toString('base64url')}`;
const follow = (fragment) => page.evaluate((hash) => location.assign(hash), fragment);
const press = (selector) => page.locator(selector).dispatchEvent('click');

async function type(text) {
  await page.focus('.cm-content');
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(text);
}

async function verdict() {
  await page.waitForSelector('#results[data-state=done]');
  return page.textContent('#status');
}

async function run() {
  await page.keyboard.press('Control+Enter');
  return verdict();
}

function browserTests() {
  test.before(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    address = `http://127.0.0.1:${server.address().port}${PATH}`;
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
    page.context().on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    await page.goto(address);
  });

  test.after(async () => {
    await browser.close();
    server.close();
  });

  test('it finds the lost update, marks the line, and steps through it', async () => {
    assert.is(await page.evaluate(() => crossOriginIsolated), false);
    await page.click('#run');
    assert.is(await verdict(), 'Safety violation.');
    assert.is(await page.textContent('.cm-line.failing'), 'finally total == 2');
    await report()
      .locator('#memory', { hasText: /total\s*1/ })
      .waitFor();
    await report().locator('#first').click();
    await page.keyboard.press('ArrowRight');
    assert.match(await report().locator('#position').textContent(), /^Step 1 of/);
    assert.match(await report().locator('#memory').textContent(), /total\s*0/);
  });

  test('Tab passes through the editor, indents while editing, and leaves after Escape', async () => {
    const before = await source();
    const isEditing = () => page.evaluate(() => document.activeElement.matches('.cm-content'));
    const keys = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
      return [await isEditing(), await source()];
    };
    await page.focus('#memory');
    assert.equal(await keys('Tab'), [true, before]);
    assert.equal(await keys('Tab'), [false, before]);
    assert.equal(await keys('Shift+Tab', 'ArrowRight', 'Tab'), [true, `    ${before}`]);
    assert.equal(await keys('Escape', 'Tab'), [false, `    ${before}`]);
  });

  test('it compares spinlock with ticket, as the library does', async () => {
    await press('[value=compare]');
    await page.fill('#threads', '2,3');
    assert.is(await run(), 'spinlock, 2 threads: Starvation.');
    await report().locator('.chart svg').first().waitFor();
    const { rows } = await compare({ locks: ['spinlock', 'ticket'], threads: [2, 3], workers: 1 });
    assert.equal(
      await report().locator('.figures td:nth-child(-n+3)').allTextContents(),
      rows.flatMap(({ lock, threads, states }) => [lock, `${threads}`, `${states}`]),
    );
  });

  test("it runs the editor's lock, finds its barriers, and takes them into the editor", async () => {
    await page.selectOption('#program', 'gallery/peterson_unfenced.hny');
    await page.selectOption('#memory', 'tso');
    assert.is(await run(), 'Safety violation.');
    await press('[value=fences]');
    assert.match(await run(), /needs \d barriers? under TSO/);
    await press('#take');
    assert.match(await source(), 'fence(');
    assert.is(await run(), 'No issues found.');
    await press('[value=compare]');
    await page.fill('#threads', '2');
    await press('[value=spinlock]');
    assert.is(await run(), 'No issues found.');
    assert.is(await report().locator('.figures td').first().textContent(), 'editor.hny');
  });

  test("a result has the warnings about the editor's lock, and says if that got spare tickets", async () => {
    const ticket = readFileSync(join(ROOT, 'src', 'stdlib', 'gallery', 'ticket.hny'), 'utf8');
    await type(`${ticket.replace('next, MAX_THREADS', '$&, .relaxed')}    lk == None\n`);
    await run();
    await shows('#notes .warning', 'no effect');
    await page.selectOption('#memory', 'pso');
    await press('[value=check]');
    await run();
    await shows('#notes .note', 'MAX_THREADS was 4 more');
  });

  test('it shows an error while it is typed', async () => {
    await page.selectOption('#program', 'blank');
    await type('x = 1\ny = (x +\n');
    await shows('#problems .error', 'line 2');
    await shows('.cm-lint-marker-error');
  });

  test('it stops an endless search, and a step that never lets a message through', async () => {
    await type('x = 0\ndef f():\n    while True:\n        x += 1\nspawn f()\n');
    await press('#run');
    await shows('#progress', 'states');
    await press('#stop');
    assert.match(await verdict(), /^(?:Search cut short|Stopped, with no verdict)\.$/);
    await type('def f():\n    var i = 0\n    atomically:\n        while True:\n            i += 1\nspawn f()\n');
    await press('#run');
    await shows('#progress', ' s');
    await press('#stop');
    assert.match(await verdict(), /^(?:Search cut short|Stopped, with no verdict)\.$/);
  });

  test('a link carries the program and its settings, and edits outlive links, examples and a reload', async () => {
    await type('assert 1 == 2;');
    await page.selectOption('#dialect', 'cxl');
    await page.selectOption('#memory', 'pso');
    await press('#share');
    await shows('#notice-text', 'carries');
    const link = await page.inputValue('#link');
    await type('# mine');
    const draft = await page.inputValue('#program');
    await page.selectOption('#program', 'harmony/race.hny');
    await page.goto('about:blank');
    await page.goto(link);
    await shows('#notice-text', 'has not been run');
    assert.equal(
      [await source(), await page.inputValue('#dialect'), await page.inputValue('#memory')],
      ['assert 1 == 2;', 'cxl', 'pso'],
    );
    await type('# also mine');
    await page.reload();
    assert.is(await source(), '# also mine');
    await page.selectOption('#program', draft);
    assert.is(await source(), '# mine');
  });

  test('a bad link gets a message, and changes nothing', async () => {
    for (const [fragment, message] of [
      [linkTo({ source: 'x = 1' }).slice(0, -3), 'damaged'],
      [linkTo({ source: ' '.repeat(1e6) }), 'too large'],
      [linkTo({ source: '', memory: 'constructor' }), 'damaged'],
      [linkTo({ source: '' }, 2), 'later version'],
      [`#v1=${'A'.repeat(1e5)}`, 'too large'],
    ]) {
      await follow(fragment);
      await shows('#notice-text', message);
    }
    assert.is(await source(), '# mine');
  });

  test('a hostile program stays text, and waits to be run', async () => {
    const markup = HOSTILE.split(' &amp;')[0];
    await follow(linkTo({ source: HOSTILE_PROGRAM }));
    await shows('#notice-text', 'has not been run');
    assert.is(await page.getAttribute('#results', 'data-state'), 'idle');
    assert.match(await source(), markup);
    assert.is(await run(), 'Safety violation.');
    await report().locator('#source', { hasText: markup }).waitFor();
    assert.equal([await page.locator('img[src]').count(), await report().locator('img').count()], [0, 0]);
    assert.is(await page.title(), 'Interlock playground');
  });

  test('it has asked for nothing from elsewhere, and its policy forbids that', async () => {
    assert.ok(requests.includes(address));
    assert.equal(
      requests.filter((url) => !url.startsWith(address) && !/^(?:blob|data):/.test(url)),
      [],
    );
    assert.equal(complaints, []);
    assert.is(await page.evaluate(() => fetch(location.href).then(Boolean, () => false)), false);
  });
}

if (executablePath) browserTests();
else skipFor('Chromium', 'the playground in a browser');

test.run();
