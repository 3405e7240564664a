// From the files and folders that were named to the programs to check.

import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import { dialectIfAny } from '../../frontend/common/module-finder.js';
import { filesUnder, isFolder } from './folders.js';
import { absolute, modulesAmong, type OutlineOptions } from './modules.js';

/** The name of a file or a folder, or an entry as it stands. */
export type Input = string | Entry;

export interface Entry {
  file: string;
  /** The program's text, if it is not to be read from `file`. */
  source?: string;
  /** Why there is nothing to check. */
  problem?: Diagnostic;
}

export interface Selection {
  entries: Entry[];
  /** The files of the folders that are left out: those that only serve a program, and those in neither dialect. */
  modules: string[];
  others: string[];
}

const HOW_NAMED = 'The name of a program ends in .cxl or .hny, which .txt may follow.';

/** A file that is named always has an entry. A folder adds those of its programs that have none. */
export function select(inputs: Input[], options: OutlineOptions): Selection {
  const named = new Set(inputs.flatMap((input) => (typeof input === 'string' ? [absolute(input)] : [])));
  const seen = new Set(named);
  const others: string[] = [];

  function entriesIn(folder: string): Entry[] {
    const found = filesUnder(folder);
    const entries = found.flatMap(({ file, obstacle }): Entry[] => {
      if (file !== folder && seen.has(absolute(file))) return [];
      seen.add(absolute(file));
      if (obstacle) return [{ file, problem: diagnose('file', `cannot read ${file}: ${obstacle}`) }];
      if (dialectIfAny(file)) return [{ file }];
      others.push(file);
      return [];
    });
    if (found.some(({ file, obstacle }) => obstacle || dialectIfAny(file))) return entries;
    return [{ file: folder, problem: diagnose('file', `there is no program in ${folder}`, undefined, HOW_NAMED) }];
  }

  const all = inputs.flatMap((input): Entry[] =>
    typeof input !== 'string' ? [input] : isFolder(input) ? entriesIn(input) : [{ file: input }],
  );
  const onDisk = all.filter(({ source }) => source === undefined).map(({ file }) => file);
  const modules = seen.size > named.size ? modulesAmong(onDisk, options) : new Set();
  const isModule = ({ file, source }: Entry): boolean =>
    source === undefined && modules.has(absolute(file)) && !named.has(absolute(file));
  return {
    entries: all.filter((entry) => !isModule(entry)),
    modules: all.filter(isModule).map(({ file }) => file),
    others,
  };
}
