#!/usr/bin/env node
// Starts the command from the bytecode of its earlier runs, which halves the time for a small program.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { BytecodeCache } from './bytecode-cache.js';

/** In a longer run, V8 drops the bytecode of the functions that only the start needs. */
const MAX_LEARNING_SECONDS = 5;
/** That of `Exit.BadInput`, whose module is in the script that is yet to be loaded. */
const ERROR_STATUS = 2;

/** Runs of one kind call much the same functions. */
function kindOfRun(args: string[], status: number): string {
  const has = (pattern: RegExp): number => Number(args.some((word) => pattern.test(word)));
  const command = /^[a-z]+$/.test(args[0] ?? '') && status !== ERROR_STATUS ? args[0] : '';
  return [command, status, has(/\.hny$/i), has(/\.cxl$/i), has(/^(?:-h|--help)$/)].join(' ');
}

function launch(args: string[]): void {
  const filename = join(__dirname, 'command.js');
  // A small check is over so soon that the other commands' bytecode would be a good part of its time.
  const cache = new BytecodeCache(filename, /^(?!check$)[a-z]+$/.test(args[0]) ? 'other' : 'check');
  // The bundle is ASCII but for its licence notices, and Latin-1 needs no decoding.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: cache.bytecode });
  process.on('exit', (status) => {
    if (process.uptime() < MAX_LEARNING_SECONDS) cache.learn(script, kindOfRun(args, status));
  });
  script.runInThisContext()(require, __filename);
}

try {
  launch(process.argv.slice(2));
} catch (error) {
  console.error(`error: Interlock cannot start: ${(error as Error).message}\nInstall or build it again.`);
  process.exitCode = ERROR_STATUS;
}
