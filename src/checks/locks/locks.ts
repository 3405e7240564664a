import type { DriverOptions, ProgramOptions } from '../../compiler/compile.js';
import { parserFor } from '../../compiler/compile.js';
import { blocksOf, type Statement } from '../../frontend/common/ast.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import { extensionOf } from '../../frontend/common/file-names.js';
import {
  dialectOf,
  displayName,
  EXTENSIONS,
  findModule,
  modulesIn,
  ownFolder,
  searchFolders,
} from '../../frontend/common/module-finder.js';
import { readSource } from '../../frontend/common/read.js';
import type { Dialect } from '../../frontend/common/source.js';
import { IMPLEMENTATION } from '../../frontend/services/inverse.js';

const INTERFACE = ['Lock', 'acquire', 'release'];

export const galleryLocks = (): string[] => modulesIn(ownFolder('gallery'), 'harmony');

/** A bare name means our module if there is one in `ours`, so that it means the same in every folder. */
export function locateModule(name: string, ours: string, what: string): string {
  const dialect = extensionOf(name) === '' ? 'harmony' : dialectOf(name);
  const isBare = /^\w+$/.test(name);
  const path = findModule(name, dialect, isBare ? [ours, ...searchFolders(dialect)] : ['.']);
  if (path) return path;
  throw new InputError(
    'module',
    `cannot find the ${what} '${name}'`,
    undefined,
    suggest(name, modulesIn(ours, 'harmony'), `${what}s`),
  );
}

export const locateLock = (name: string): string => locateModule(name, ownFolder('gallery'), 'lock');

export const parseFile = (path: string): Statement[] => parserFor(dialectOf(path), readSource(path)).program();

/** Whether a module defines a method, or could have it from another that it imports. */
export function offers(statements: Statement[], name: string): boolean {
  return statements.some(
    (statement) =>
      (statement.kind === 'def' && statement.name.name === name) ||
      (statement.kind === 'import' &&
        Array.isArray(statement.names) &&
        statement.names.some((imported) => imported.name === name)),
  );
}

export const isLockModule = (statements: Statement[]): boolean => INTERFACE.every((name) => offers(statements, name));

const spawnsAtTopLevel = (statements: Statement[]): boolean =>
  statements.some(
    (statement) =>
      statement.kind === 'spawn' || (statement.kind !== 'def' && blocksOf(statement).some(spawnsAtTopLevel)),
  );

/** For the commands that take either: a file that starts threads is a program, even if it defines a lock. */
export const isBareLock = (statements: Statement[]): boolean =>
  isLockModule(statements) && !spawnsAtTopLevel(statements);

/** The program that runs `driver` on the lock at `path`. */
export function driving(
  path: string,
  threads: number,
  driver: Record<Dialect, string>,
): ProgramOptions & DriverOptions {
  const dialect = dialectOf(path);
  if (!isLockModule(parseFile(path))) {
    throw new InputError(
      'module',
      `${displayName(path)} is not a lock`,
      undefined,
      'A lock defines Lock(), acquire(lk) and release(lk).',
    );
  }
  return {
    file: `driver${EXTENSIONS[dialect]}`,
    source: driver[dialect].replace('THREADS', `${threads}`),
    modules: { [IMPLEMENTATION]: path },
    threadBound: threads,
  };
}
