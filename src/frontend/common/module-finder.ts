import { platform } from '#platform';
import { bundledName, orBundled } from './bundled.js';
import { InputError } from './diagnostic.js';
import { baseName, extensionOf, stemOf } from './file-names.js';
import type { Dialect, Source } from './source.js';

export const DIALECTS: Dialect[] = ['cxl', 'harmony'];
export const EXTENSIONS: Record<Dialect, string> = { cxl: '.cxl', harmony: '.hny' };

/** The folders of `src/stdlib`. */
export type OwnFolder = 'gallery' | 'services' | Dialect;

const OWN_FOLDERS: Record<Dialect, OwnFolder[]> = { cxl: ['cxl'], harmony: ['harmony', 'gallery', 'services'] };
const { files } = platform;

export const ownFolder = (name: OwnFolder): string => platform.assetPath('src', 'stdlib', name);

export const dialectIfAny = (file: string): Dialect | undefined =>
  DIALECTS.find((dialect) => EXTENSIONS[dialect] === extensionOf(file).toLowerCase());

export function dialectOf(file: string): Dialect {
  const dialect = dialectIfAny(file);
  if (dialect) return dialect;
  const hint =
    extensionOf(file).toLowerCase() === '.litmus'
      ? "Run it with 'interlock litmus'."
      : 'Name it *.cxl for CXL or *.hny for Harmony.';
  throw new InputError('usage', `cannot tell the dialect of ${file}`, undefined, hint);
}

export function modulesIn(folder: string, dialect: Dialect): string[] {
  const names = files.list(folder).filter((file) => extensionOf(file).toLowerCase() === EXTENSIONS[dialect]);
  return names.map(stemOf).sort();
}

export const isOwn = (path: string): boolean =>
  Object.values(OWN_FOLDERS).flat().map(ownFolder).includes(files.folderOf(path));

/** Whether a file is ours, and no lock of the gallery. Those are there to be studied, and the rest to be used. */
export const isStandard = (path: string): boolean => isOwn(path) && files.folderOf(path) !== ownFolder('gallery');

/** Our modules go by their bare names, so that no output depends on where Interlock is installed. */
export const displayName = (path: string): string =>
  isOwn(path) ? baseName(path) : (bundledName(path) ?? files.shorten(path));

/** Where to look, in order. Our own modules find each other first, whatever files the user has. */
export function searchFolders(dialect: Dialect, importer?: Source): string[] {
  const path = importer?.path;
  const own = OWN_FOLDERS[dialect].map(ownFolder);
  const users = [...(path ? [files.folderOf(path)] : []), '.', ...files.moduleFolders()];
  return path && isOwn(path) ? [...own, ...users] : [...users, ...own];
}

/** The file of a module, given by name or by path, with or without its extension. */
export function findModule(name: string, dialect: Dialect, folders: string[]): string | undefined {
  const extension = EXTENSIONS[dialect];
  const endings = dialectIfAny(name) === dialect ? [''] : [extension, extension.toUpperCase(), `${extension}.txt`];
  const names = endings.map((ending) => name + ending);
  return folders
    .flatMap((folder) => names.map((one) => files.locate(folder, folder === '.' ? orBundled(one) : one)))
    .find(files.isFile);
}
