// The help and the docs name files in `examples/`. Where the working folder lacks one, ours stands in.

import { platform } from '#platform';

const { files } = platform;
const IN_EXAMPLES = /^(?:\.[\\/])?examples((?:[\\/]\w[\w.]*)*)[\\/]?$/;

const exists = (path: string): boolean => files.isFile(path) || files.realFolder(path) !== undefined;

export const examplesFolder = (): string => platform.assetPath('..', 'examples');

/** Where the file or folder is that the user calls `name`. */
export function orBundled(name: string): string {
  const [, rest] = IN_EXAMPLES.exec(name) ?? [];
  if (rest === undefined || exists(name)) return name;
  const ours = examplesFolder() + rest;
  return exists(ours) ? ours : name;
}

/** The name under which `orBundled` gives this path, if there is one. */
export function bundledName(path: string): string | undefined {
  if (!path.startsWith(examplesFolder())) return undefined;
  const name = `examples${path.slice(examplesFolder().length)}`;
  return orBundled(name) === path ? name : undefined;
}
