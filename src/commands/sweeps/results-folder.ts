// The folder of `--results`: a file for each finished cell, named by a digest of all that the result depends on.

import { lstatSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { type Cell, type CellResult, identityOf } from '../../checks/sweeps/cell.js';
import type { Store } from '../../checks/sweeps/keeping.js';
import { LABEL_NAME, resultName } from '../../checks/sweeps/stored-names.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { reasonOf } from '../../platform/node/files.js';
import { absolutePath, native } from '../../platform/node/paths.js';
import { reportLostOutput } from '../output/console.js';
import { currentBuild } from './build-id.js';
import { digestOf, readRecord, uniqueWord, writeRecord } from './records.js';

const LABEL = 'Results that Interlock has saved. Any of them may be deleted.';

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

export class ResultsFolder implements Store {
  readonly path: string;
  readonly build = currentBuild();
  private hasFailed = false;

  /** Makes the folder if need be. Its label has the version, since a later release would share no result's name with us. */
  constructor(readonly name: string) {
    if (name === '') throw new InputError('usage', '--results needs the name of a folder');
    this.path = absolutePath(name);
    if (native(this.path) !== this.path)
      throw new InputError('file', `cannot keep results in ${name}: its path is not UTF-8`);
    const label = join(this.path, LABEL_NAME);
    readRecord(label, LABEL_NAME);
    try {
      mkdirSync(this.path, { recursive: true });
      if (!exists(label)) writeRecord(label, LABEL_NAME, LABEL);
    } catch (error) {
      const reason = (error as NodeJS.ErrnoException).code === 'EEXIST' ? 'it is not a folder' : reasonOf(error);
      throw new InputError('file', `cannot keep results in ${name}: ${reason}`);
    }
  }

  keyOf(cell: Cell): string {
    if (!cell.snapshot) throw new Error('a cell without a snapshot has no key');
    return digestOf(this.build + identityOf(cell));
  }

  read(key: string): CellResult | undefined {
    return readRecord(join(this.path, resultName(key)), key);
  }

  find(cell: Cell): CellResult | undefined {
    return this.read(this.keyOf(cell));
  }

  /** A result that cannot be saved is still worth printing. */
  keep(cell: Cell, result: CellResult): void {
    const key = this.keyOf(cell);
    const path = join(this.path, resultName(key));
    try {
      if (this.read(key)) return;
      // There is no telling a damaged file of ours from somebody else's.
      if (exists(path)) renameSync(path, join(this.path, `.unreadable-${uniqueWord()}`));
      writeRecord(path, key, result);
    } catch (error) {
      const message = `cannot save a result in ${this.name}: ${reasonOf(error)}`;
      if (!this.hasFailed) reportLostOutput([{ code: 'file', message }]);
      this.hasFailed = true;
    }
  }
}
