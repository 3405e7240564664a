// Which files of a folder are only modules. By itself a module does nothing, and so would pass every check.

import { platform } from '#platform';
import { parserFor } from '../../compiler/compile.js';
import { type CompileLimits, compiling } from '../../compiler/limits.js';
import { orBundled } from '../../frontend/common/bundled.js';
import { dialectOf, findModule, searchFolders } from '../../frontend/common/module-finder.js';
import { readSource } from '../../frontend/common/read.js';
import { spawnsAtTopLevel } from '../locks/locks.js';

export type OutlineOptions = CompileLimits & { modules?: Record<string, string> };

interface Outline {
  spawns: boolean;
  /** Absolute paths. */
  imports: string[];
}

export const absolute = (file: string): string => platform.files.locate('.', orBundled(file));

function outline(path: string, { modules: replacements = {}, ...limits }: OutlineOptions): Outline | undefined {
  if (limits.signal?.aborted) return undefined;
  // A pipe can be read only once.
  if (!platform.files.isFile(path)) return undefined;
  try {
    const [dialect, source] = [dialectOf(path), readSource(path)];
    const statements = compiling(() => parserFor(dialect, source).program(), limits);
    const folders = searchFolders(dialect, source);
    const imports = statements
      .flatMap((statement) => (statement.kind === 'import' ? [statement.module.name] : []))
      .flatMap((name) => (Object.hasOwn(replacements, name) ? [name, replacements[name]] : [name]))
      .flatMap((name) => findModule(name, dialect, folders) ?? []);
    return { spawns: spawnsAtTopLevel(statements), imports };
  } catch {
    // Its own check says what is wrong with it.
    return undefined;
  }
}

/** The paths of those that start no thread, and that a program among them imports, perhaps through others. */
export function modulesAmong(files: string[], options: OutlineOptions): Set<string> {
  const outlines = new Map(files.map(absolute).map((path) => [path, outline(path, options)]));
  const imported = new Set([...outlines.values()].flatMap((one) => one?.imports ?? []));
  const mayBeModule = (path: string): boolean => imported.has(path) && outlines.get(path)?.spawns === false;
  const reached = new Set([...outlines.keys()].filter((path) => !mayBeModule(path)));
  for (const path of reached) for (const module of outlines.get(path)?.imports ?? []) reached.add(module);
  return new Set([...reached].filter(mayBeModule));
}
