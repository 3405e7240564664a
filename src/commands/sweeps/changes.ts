// What has become of the sources since a sweep read them.

import { statSync } from 'node:fs';
import { type Cell, optionsOf } from '../../checks/sweeps/cell.js';
import { importsIn, type Text } from '../../checks/sweeps/snapshot.js';
import { diskFor } from '../../frontend/common/disk.js';
import { displayName } from '../../frontend/common/module-finder.js';
import { readSource } from '../../frontend/common/read.js';

function hasChanged({ path, text }: Text): boolean {
  try {
    // A pipe can be read only once.
    return path !== undefined && statSync(path).isFile() && readSource(path).text !== text;
  } catch {
    return true;
  }
}

function changesIn(cell: Cell): string[] {
  if (!cell.snapshot) return [];
  const edited = Object.values(cell.snapshot.texts).filter(hasChanged);
  const disk = diskFor(optionsOf(cell).file);
  const hidden = importsIn(cell.snapshot).flatMap(({ name, importer, path }) => {
    const found = disk.find(name, importer);
    return found === undefined || found === path
      ? []
      : `'${name}' has come to mean ${displayName(found)}, and the results are for the earlier module`;
  });
  return [...edited.map(({ name }) => `${name} has changed, and the results are for its earlier text`), ...hidden];
}

/** A message for each file that was edited or removed, and for each import that would find another file. */
export const changesSince = (cells: Cell[]): string[] => [...new Set(cells.flatMap(changesIn))];
