import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { executablePath, launchChromium } from '../support/chromium.js';
import { HOSTILE_NAME, HOSTILE_PROGRAM } from '../support/hostile.js';
import { folderWith, interlock, skipFor } from '../support/run.js';

let browser;
let page;
let problems;
const written = new Map();

function pageOf(args, cwd) {
  const key = JSON.stringify([args, cwd]);
  if (!written.has(key)) {
    written.set(key, join(folderWith(), 'page.html'));
    interlock([...(typeof args === 'string' ? args.split(' ') : args), '--html', written.get(key)], { cwd });
  }
  return pathToFileURL(written.get(key)).href;
}

/** One tab serves all the tests, because each new one costs Chromium a process. */
async function openTab() {
  page = await browser.newPage({ offline: true });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  page.on('request', (request) => request.url().startsWith('file:') || problems.push(request.url()));
}

/** Opens the page that a command writes, offline, and fails on any error or request. */
async function withPage(args, inspect, { cwd, viewport = { width: 1280, height: 720 }, colorScheme = 'light' } = {}) {
  problems = [];
  await page.setViewportSize(viewport);
  await page.emulateMedia({ colorScheme });
  await page.goto(pageOf(args, cwd));
  await inspect(page, (selector) => page.locator(selector).allTextContents());
  assert.equal(problems, []);
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const CROWD = {
  'crowd.hny':
    'from synch import *\ng = Lock()\ndef idle(): await False\ndef f():\n    acquire(?g)\n    release(?g)\n    release(?g)\nspawn f()\nfor _ in { 1 .. 40 }: spawn idle()',
};
const TSO = 'examples/hardware/peterson_unfenced.hny --memory tso';
const LASSO = 'implements spinlock lock';
const COMPARE = 'compare spinlock ticket --threads 2..4';
const SIMULATE = 'simulate spinlock mcs --cores 2,4,8 --acquisitions 50';

function defineTests() {
  test.before(async () => {
    browser = await launchChromium();
    await openTab();
  });
  test.after(() => browser.close());

  test('each barrier has the execution that goes wrong without it', () =>
    withPage('fences ttas --memory arm', async (page, texts) => {
      assert.equal((await texts('section > h2')).slice(0, 2), ['ttas.hny:9', 'ttas.hny:14']);
      await page.locator('summary').last().click();
      assert.match(
        await page.frameLocator('iframe').last().locator('#source .failure').textContent(),
        'assert not occupied',
      );
    }));

  test("a standard module is folded into the user's line, and no two threads share a colour", async () => {
    const cwd = folderWith(CROWD);
    const inspect = async (page, texts) => {
      assert.match((await texts('#source .failure'))[0], 'release(?g)');
      await press(page, 'ArrowLeft', 'ArrowUp');
      assert.equal(await texts('#file'), ['crowd.hny']);
      const colours = await page
        .locator('#threads .badge')
        .evaluateAll((badges) => badges.map((badge) => getComputedStyle(badge).backgroundColor));
      assert.is(new Set(colours).size, 41);
    };
    for (const colorScheme of ['light', 'dark']) await withPage('crowd.hny', inspect, { cwd, colorScheme });
  });

  test('a counterexample steps both ways by keyboard', () =>
    withPage(TSO, async (page, texts) => {
      assert.equal(await texts('.lane-name'), ['T0 __init__()', 'T1 worker(0)', 'T2 worker(1)']);
      assert.match((await texts('#source .failure'))[0], 'assert not inside');
      await press(page, 'Home', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowLeft');
      assert.equal([await texts('#position'), await texts('.buffer code')], [['Step 3 of 15'], ['wants[0] := True']]);
      await press(page, 'ArrowDown');
      assert.match((await texts('#instructions .focus'))[0], 'Store 1');
      await page.locator('.block', { hasText: 'D' }).first().click();
      assert.equal(
        [await texts('.changed th'), await texts('.changed del'), await texts('.changed ins')],
        [['wants[1]'], ['False'], ['True']],
      );
      assert.ok((await texts('.thread code')).includes('me = 1'));
    }));

  test('an access that overtakes is marked, with its cures and its window', () =>
    withPage('examples/hardware/message.hny --memory arm', async (page, texts) => {
      assert.match((await texts('header'))[0], 'overtook the store to message at line 15');
      await page.locator('.block.early').click();
      assert.match((await texts('#source .focus'))[0], 'ready = True');
      assert.match((await texts('.cures'))[0], 'store_release at line 19 (STLR)');
      assert.equal(await texts('.buffer code'), ['message := 42 pending (line 15)', 'ready := True done (line 19)']);
    }));

  test('a lasso shows its cycle, and steps round it', () =>
    withPage(LASSO, async (page, texts) => {
      assert.match((await texts('header'))[0], 'safety holds · progress fails');
      assert.is(await page.locator('.cycle').count(), 1);
      const [end] = await texts('#position');
      await press(page, 'ArrowRight');
      const [next] = await texts('#position');
      assert.ok(next.endsWith('in the cycle') && next !== end);
    }));

  test('a correct program gets a page too', () =>
    withPage('examples/cxl/peterson.cxl', async (_, texts) => assert.equal(await texts('h1'), ['No issues found'])));

  test('charts stand above the table, with states on a log scale', async () => {
    await withPage(COMPARE, async (page, texts) => {
      await page.waitForSelector('.chart svg');
      assert.equal((await texts('[aria-label="y-axis tick label"] text')).slice(0, 4), ['1', '10', '100', '1k']);
      assert.is(await page.locator('tbody tr').count(), 6);
      assert.ok((await page.locator('.chart').last().boundingBox()).y < (await page.locator('table').boundingBox()).y);
    });
    await withPage(SIMULATE, async (page) => {
      await page.waitForSelector('.chart svg');
      assert.is(await page.locator('[aria-label="line"] path').count(), 3 * 2);
    });
  });

  test('each failing row leads to its trace, and the smallest to a player', () =>
    withPage(COMPARE, async (page) => {
      const links = page.locator('tbody a');
      assert.is(await links.count(), 3);
      await links.last().click();
      assert.match(await page.locator('details[open]').innerText(), /spinlock, 4 threads[\s\S]*repeat for ever/);
      await links.first().click();
      const player = page.frameLocator('iframe');
      await player.locator('.cycle').waitFor();
      await player.locator('#first').click();
      assert.match(await player.locator('#position').innerText(), /^Start/);
    }));

  test('pages fit a narrow window, and follow the dark scheme', async () => {
    const inspect = async (page) => {
      assert.is(await page.evaluate('document.documentElement.scrollWidth'), 380);
      assert.is(await page.evaluate('getComputedStyle(document.body).backgroundColor'), 'rgb(18, 22, 29)');
    };
    for (const args of [TSO, LASSO, COMPARE])
      await withPage(args, inspect, { viewport: { width: 380, height: 700 }, colorScheme: 'dark' });
  });

  test('strings, comments and file names stay text', async () => {
    const [program, lock] = [`${HOSTILE_NAME}.hny`, `${HOSTILE_NAME}lock.hny`];
    const cwd = folderWith({ [program]: HOSTILE_PROGRAM, [lock]: 'from ticket import Lock, acquire, release' });
    const showing = (selectors, text) => async (page, texts) => {
      assert.is(await page.locator('img, header b, td b').count(), 0);
      for (const selector of [selectors].flat()) assert.match((await texts(selector)).join(), text);
    };
    await withPage([program], showing(['header', '#source', '#memory', '.lane-name'], '</script><img src=x'), { cwd });
    await withPage(['compare', lock, '--threads', '2'], showing('tbody, #legend', HOSTILE_NAME.slice(0, 10)), { cwd });
    const unfair = `${HOSTILE_NAME}unfair.hny`;
    const source = 'def Lock(): result = 0\ndef acquire(lk): assert False, "</pre><img src=x>"\ndef release(lk): pass';
    await withPage(['compare', unfair, '--threads', '1'], showing('details', '</pre><img src=x>'), {
      cwd: folderWith({ [unfair]: source }),
    });
  });
}

if (executablePath) defineTests();
else skipFor('Chromium (put it on PATH, or name it in CHROMIUM)', 'the tests of the HTML pages');

test.run();
