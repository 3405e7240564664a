import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../../platform/node/assets.js';
import { digestOf } from './records.js';

/** Tells builds apart by the code that they run, which the package's version does not. */
export function currentBuild(dist = assetPath()): string {
  const code = readdirSync(dist).filter((name) => /^[^.].*\.(?:wasm|c?js)$/.test(name));
  return digestOf(JSON.stringify(code.sort().map((name) => digestOf(readFileSync(join(dist, name))))));
}
