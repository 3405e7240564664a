import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let dist: string | undefined;

/** This code runs both from the command's bundle and from the library's tree, which lie at different depths. */
function findDist(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'core.wasm')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

export function assetPath(...parts: string[]): string {
  dist ??= findDist();
  return join(dist, ...parts);
}
