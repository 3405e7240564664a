// What has become of the sources since a sweep read them.

import { statSync } from 'node:fs';
import { type Cell, optionsOf } from '../../checks/sweeps/cell.js';
import { importsIn, type Text } from '../../checks/sweeps/snapshot.js';
import { orBundled } from '../../frontend/common/bundled.js';
import { diskFor } from '../../frontend/common/disk.js';
import { STANDARD_INPUT } from '../../frontend/common/file-names.js';
import { displayName } from '../../frontend/common/module-finder.js';
import { MAX_DATA_BYTES, readSource } from '../../frontend/common/read.js';

function hasChanged({ path, text }: Text): boolean {
  try {
    // A pipe can be read only once.
    return path !== undefined && statSync(path).isFile() && readSource(path, path, MAX_DATA_BYTES).text !== text;
  } catch {
    return true;
  }
}

/** All cells have the same specification, and it can be large. */
function specificationOf([cell]: Cell[]): Text[] {
  if (cell?.kind !== 'file') return [];
  const { specification: path, specificationSource: text } = cell.task;
  if (path === undefined || path === STANDARD_INPUT || text === undefined) return [];
  return [{ name: path, path: orBundled(path), text }];
}

const editsOf = (texts: Text[]): string[] =>
  texts.filter(hasChanged).map(({ name }) => `${name} has changed, and the results are for its earlier text`);

function changesIn(cell: Cell): string[] {
  if (!cell.snapshot) return [];
  const disk = diskFor(optionsOf(cell).file);
  const hidden = importsIn(cell.snapshot).flatMap(({ name, importer, path }) => {
    const found = disk.find(name, importer);
    return found === undefined || found === path
      ? []
      : `'${name}' has come to mean ${displayName(found)}, and the results are for the earlier module`;
  });
  return [...editsOf(Object.values(cell.snapshot.texts)), ...hidden];
}

/** A message for each file that was edited or removed, and for each import that would find another file. */
export const changesSince = (cells: Cell[]): string[] => [
  ...new Set(cells.flatMap(changesIn)),
  ...editsOf(specificationOf(cells)),
];
