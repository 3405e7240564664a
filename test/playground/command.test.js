import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith, interlock, ROOT } from '../support/run.js';

const SITE = join(ROOT, 'dist', 'playground');

test("it serves the site's files alone, says when its port is taken, and ends on Ctrl-C", async () => {
  const cwd = folderWith({ 'notes.txt': 'private' });
  const server = spawn(process.execPath, [COMMAND, 'playground', '--port', '0'], { cwd, env: ENVIRONMENT });
  const exited = once(server, 'exit');
  try {
    const [, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(await once(server.stdout, 'data'));
    const ask = async (path) => {
      const [response] = await once(get({ host: '127.0.0.1', port, path }), 'response');
      return [response.statusCode, `${Buffer.concat(await response.toArray())}`];
    };
    assert.equal(await ask('/'), [200, readFileSync(join(SITE, 'index.html'), 'utf8')]);
    assert.equal(await ask('/playground.css?1'), [200, readFileSync(join(SITE, 'playground.css'), 'utf8')]);
    for (const path of ['/notes.txt', '/../command.js', '/%2e%2e/command.js', '/%'])
      assert.is((await ask(path))[0], 404, path);
    const second = interlock(['playground', '--port', port]);
    assert.is(second.status, 2);
    assert.match(second.stderr, `port ${port} is taken`);
  } finally {
    server.kill('SIGINT');
  }
  if (process.platform !== 'win32') assert.equal(await exited, [0, null]);
});

test('--copy replaces an earlier copy, and no other file', () => {
  const cwd = folderWith({ 'home/index.html': 'mine' });
  for (let i = 0; i < 2; i++) assert.is(interlock('playground --copy public/lab', { cwd }).status, 0);
  assert.equal(readdirSync(join(cwd, 'public', 'lab')), readdirSync(SITE));
  assert.is(interlock('playground --copy home', { cwd }).status, 2);
  assert.equal(readdirSync(join(cwd, 'home')), ['index.html']);
  assert.is(readFileSync(join(cwd, 'home', 'index.html'), 'utf8'), 'mine');
});

test.run();
