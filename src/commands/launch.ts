#!/usr/bin/env node
// Starts the command from bytecode that the build has cached, which halves the time for a small program.
// The build caches only what a few rehearsals ran, since all of it would take longer to read than the rest to compile.
// A Node other than the one that made the cache rejects it, and compiles the source as usual.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// A small check is over so soon that the other commands' bytecode would be a good part of its time.
const cache = /^(?!check$)[a-z]+$/.test(process.argv[2]) ? 'command.cache' : 'check.cache';
// The bundle is ASCII but for its licence notices, and Latin-1 needs no decoding.
const filename = join(__dirname, 'command.js');
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: readFileSync(join(__dirname, cache)),
});
script.runInThisContext()(require, __filename);
