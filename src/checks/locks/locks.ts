import { type DriverOptions, type ProgramOptions, parserFor } from '../../compiler/compile.js';
import { blocksOf, type Statement } from '../../frontend/common/ast.js';
import { didYouMean, InputError, suggest } from '../../frontend/common/diagnostic.js';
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

export const LOCK_METHODS = ['Lock', 'acquire', 'release'];

/** The locks that go by the short name of the instruction that they are built on. */
const SHORT_NAMES = new Map([
  ['tas', 'spinlock'],
  ['faa', 'ticket'],
]);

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

/** A user's own module of that name comes before a short name. */
export function locateLock(name: string): string {
  const meant = SHORT_NAMES.get(name);
  const isShort = meant !== undefined && !findModule(name, 'harmony', searchFolders('harmony'));
  return locateModule(isShort ? meant : name, ownFolder('gallery'), 'lock');
}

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

const missingFrom = (statements: Statement[]): string[] => LOCK_METHODS.filter((name) => !offers(statements, name));

/** Whether the top level only defines things. */
const isModule = (statements: Statement[]): boolean =>
  statements.every(({ kind }) => ['def', 'import', 'const', 'assign', 'sequential', 'invariant'].includes(kind));

export const spawnsAtTopLevel = (statements: Statement[]): boolean =>
  statements.some(
    (statement) =>
      statement.kind === 'spawn' || (statement.kind !== 'def' && blocksOf(statement).some(spawnsAtTopLevel)),
  );

/**
 * For the commands that take either: a file that starts threads is a program, even if it defines a lock, and a module
 * with a part of a lock is meant as one.
 */
export function isBareLock(statements: Statement[]): boolean {
  const missing = missingFrom(statements).length;
  return missing === 0 ? !spawnsAtTopLevel(statements) : missing < LOCK_METHODS.length && isModule(statements);
}

function requireLock(path: string): void {
  const statements = parseFile(path);
  const missing = missingFrom(statements);
  if (missing.length === 0) return;
  const defined = statements.flatMap((statement) => (statement.kind === 'def' ? statement.name : []));
  const misspelt = defined.find(({ name }) => !LOCK_METHODS.includes(name) && didYouMean(name, missing));
  const message = `${displayName(path)} is not a lock: it has no ${missing.map((name) => `'${name}'`).join(' and no ')}`;
  const rule = 'A lock defines Lock(), acquire(lk) and release(lk), or imports them by name.';
  const hint = misspelt ? `${didYouMean(misspelt.name, missing)} ${rule}` : rule;
  throw new InputError('module', message, misspelt?.at, hint);
}

/** The program that runs `driver` on the lock at `path`. */
export function driving(
  path: string,
  threads: number,
  driver: Record<Dialect, string>,
): ProgramOptions & DriverOptions {
  const dialect = dialectOf(path);
  requireLock(path);
  return {
    file: `driver${EXTENSIONS[dialect]}`,
    source: driver[dialect].replace('THREADS', `${threads}`),
    modules: { [IMPLEMENTATION]: path },
    threadBound: threads,
    isDriver: true,
  };
}
