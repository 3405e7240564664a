import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as library from '../../dist/src/index.js';
import { executablePath, launchChromium } from '../support/chromium.js';
import { ROOT, skipFor } from '../support/run.js';

// With this platform, esbuild refuses any of Node's modules.
const { outputFiles, metafile } = await build({
  absWorkingDir: ROOT,
  stdin: { contents: "export * from 'cxl-interlock';", resolveDir: ROOT },
  bundle: true,
  platform: 'browser',
  globalName: 'interlock',
  write: false,
  metafile: true,
});

test('the library bundles for a browser, with nothing of Node in it', () => {
  assert.equal(
    Object.keys(metafile.inputs).filter((path) => /platform\/node|piscina|commands\//.test(path)),
    [],
  );
  assert.not.match(outputFiles[0].text, /\b(?:process\.\w|Buffer\.\w|setImmediate)/);
});

/** Runs in Node and in the page. */
async function tryOut({ check, compare, galleryLocks }) {
  const source = 'from synch import *\nl = Lock()\ndef f(): acquire(?l)\nspawn f()\nspawn f()';
  const { verdict, states, trace } = await check({ file: 'a.hny', source, workers: 2 });
  const { rows } = await compare({ locks: ['spinlock', 'mcs'], threads: [4] });
  return JSON.stringify([verdict, states, trace, galleryLocks(), rows.map(({ seconds, ...row }) => row)]);
}

if (executablePath) {
  test('and there it gives what it gives in Node', async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ offline: true });
      await page.addScriptTag({ content: outputFiles[0].text });
      assert.is(await page.evaluate(`(${tryOut})(interlock)`), await tryOut(library));
    } finally {
      await browser.close();
    }
  });
} else skipFor('Chromium', 'running the library in a browser');

test.run();
