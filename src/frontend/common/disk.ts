import { dialectOf, displayName, findModule, searchFolders } from './module-finder.js';
import { readModule, readSource, type Texts } from './read.js';
import type { Source } from './source.js';

/** All that a program's meaning takes from the files. A snapshot can stand in for them. */
export interface Disk {
  main(file: string): Source;
  /** The path of the module that an import in `importer` means. */
  find(name: string, importer: Source): string | undefined;
  module(path: string): Source;
}

/** The files as they are, for the program in `file`. */
export const diskFor = (file: string, read = readSource, texts?: Texts): Disk => ({
  main: (name) => read(name),
  find: (name, importer) => findModule(name, dialectOf(file), searchFolders(dialectOf(file), importer)),
  module: (path) => readModule(path, displayName(path), texts),
});
