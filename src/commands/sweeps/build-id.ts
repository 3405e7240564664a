import { readdirSync, readFileSync } from 'node:fs';
import { assetPath } from '../../platform/node/assets.js';
import { digestOf } from './records.js';

/** Tells builds apart by the code that they run, which the package's version does not. */
export function currentBuild(): string {
  const code = readdirSync(assetPath()).filter((name) => /^[^.].*\.(?:wasm|c?js)$/.test(name));
  return digestOf(JSON.stringify(code.sort().map((name) => digestOf(readFileSync(assetPath(name))))));
}
