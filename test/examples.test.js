// Each example states what to expect of it, in comments such as
//   # expect: safety with --memory tso
//   # expect: ok from implements FILE lock

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { interlock, ROOT } from './support/run.js';

const files = readdirSync(join(ROOT, 'examples'), { recursive: true }).filter((file) => file.includes('.'));

for (const file of files.sort().map((name) => join('examples', name))) {
  const text = readFileSync(join(ROOT, file), 'utf8');
  test(file, () => {
    if (file.endsWith('.litmus')) {
      assert.is(interlock(['litmus', file, '--json']).json.observation, /expect: (\w+)/.exec(text)[1]);
      return;
    }
    const expectations = [...text.matchAll(/^# expect: (\S+)(?: (with|from) (.*))?$/gm)];
    assert.ok(expectations.length > 0, 'it states no verdict');
    for (const [line, verdict, kind, rest] of expectations) {
      const words = rest?.split(' ') ?? [];
      const args = kind === 'from' ? words.map((word) => (word === 'FILE' ? file : word)) : [file, ...words];
      const modes = words[0] === 'inductive' ? [[]] : [['--reduce'], ['--no-reduce']];
      for (const mode of modes) {
        const { status, json } = interlock([...args, ...mode, '--json']);
        assert.equal([json.verdict, status], [verdict, verdict === 'ok' ? 0 : 1], `${line} ${mode}`);
      }
    }
  });
}

test.run();
