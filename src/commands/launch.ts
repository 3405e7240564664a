#!/usr/bin/env node
// Starts the command from bytecode that the build has cached, which halves the time for a small program.
// A Node other than the one that made the cache rejects it, and compiles the source as usual.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.js');
const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: readFileSync(join(__dirname, 'command.cache')),
});
script.runInThisContext()(require, __filename);
