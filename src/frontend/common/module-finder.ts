import { readdirSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { assetPath } from '../../platform/node/assets.js';
import { InputError } from './diagnostic.js';
import type { Dialect, Source } from './source.js';

export const EXTENSIONS: Record<Dialect, string> = { cxl: '.cxl', harmony: '.hny' };

export const GALLERY = assetPath('src', 'stdlib', 'gallery');
export const SERVICES = assetPath('src', 'stdlib', 'services');
const OWN_FOLDERS: Record<Dialect, string[]> = {
  cxl: [assetPath('src', 'stdlib', 'cxl')],
  harmony: [assetPath('src', 'stdlib', 'harmony'), GALLERY, SERVICES],
};

export function dialectOf(file: string): Dialect {
  const extension = extname(file).toLowerCase();
  if (extension === EXTENSIONS.cxl) return 'cxl';
  if (extension === EXTENSIONS.harmony) return 'harmony';
  const hint =
    extension === '.litmus' ? "Run it with 'interlock litmus'." : 'Name it *.cxl for CXL or *.hny for Harmony.';
  throw new InputError('usage', `cannot tell the dialect of ${file}`, undefined, hint);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function modulesIn(folder: string, dialect: Dialect): string[] {
  try {
    const files = readdirSync(folder).filter((file) => extname(file).toLowerCase() === EXTENSIONS[dialect]);
    return files.map((file) => basename(file, extname(file))).sort();
  } catch {
    return [];
  }
}

export const isOwn = (path: string): boolean => Object.values(OWN_FOLDERS).flat().includes(dirname(path));

/** Our modules go by their bare names, so that no output depends on where Interlock is installed. */
export function displayName(path: string): string {
  const nearby = relative('.', path);
  return isOwn(path) ? basename(path) : nearby.startsWith('..') ? path : nearby;
}

/** Where to look, in order. Our own modules find each other first, whatever files the user has. */
export function searchFolders(dialect: Dialect, importer?: Source): string[] {
  const path = importer?.path;
  const listed = (process.env.CXLPATH ?? '').split(delimiter).filter(Boolean);
  const users = [...(path ? [dirname(path)] : []), '.', ...listed];
  return path && isOwn(path) ? [...OWN_FOLDERS[dialect], ...users] : [...users, ...OWN_FOLDERS[dialect]];
}

/** The file of a module, given by name or by path, with or without its extension. */
export function findModule(name: string, dialect: Dialect, folders: string[]): string | undefined {
  const extension = EXTENSIONS[dialect];
  const files = extname(name).toLowerCase() === extension ? [name] : [name + extension, name + extension.toUpperCase()];
  const paths = isAbsolute(name) ? files : folders.flatMap((folder) => files.map((file) => join(folder, file)));
  const found = paths.find(isFile);
  return found && resolve(found);
}
