import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../language/diagnostic.js';
import { reasonOf } from './read.js';

function refuse(file: string, reason: string): never {
  throw new InputError('file', `cannot write ${file}: ${reason}`);
}

/** Fails before a long search does, and protects the inputs from a slip of the hand. */
export function ensureWritable(file: string, inputs: readonly string[] = []): void {
  if (inputs.some((input) => resolve(input) === resolve(file))) refuse(file, 'it is an input of this run');
  let isFolder: boolean | undefined;
  try {
    accessSync(dirname(resolve(file)), constants.W_OK);
    isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
  } catch (error) {
    refuse(file, reasonOf(error));
  }
  if (isFolder) refuse(file, 'it is a folder');
}

/** Writes a file whole or not at all: the text goes to a neighbour, which then takes the file's place. */
export function writeWhole(file: string, text: string): void {
  let draft: string | undefined;
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      writeFileSync(file, text);
      return;
    }
    const target = existing ? realpathSync(file) : file;
    draft = `${target}.${process.pid}.tmp`;
    writeFileSync(draft, text, { mode: existing?.mode });
    renameSync(draft, target);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    refuse(file, reasonOf(error));
  }
}
