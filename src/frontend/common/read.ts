// The one place where users' files become text.

import { platform } from '#platform';
import { Unreadable } from '../../platform/platform.js';
import { orBundled } from './bundled.js';
import { didYouMean, InputError } from './diagnostic.js';
import { decode } from './encodings.js';
import { baseName } from './file-names.js';
import { Source } from './source.js';

const MAX_SOURCE_BYTES = 4 * 2 ** 20;
/** For the files that Interlock and Harmony write. */
export const MAX_DATA_BYTES = 256 * 2 ** 20;

function similarFile(file: string): string | undefined {
  const { files } = platform;
  if (files.isFile(`${file}.txt`)) return `Did you mean '${baseName(file)}.txt'?`;
  return didYouMean(baseName(file), files.list(orBundled(files.folderOf(file))));
}

export function readSource(given: string, name = given, limit = MAX_SOURCE_BYTES): Source {
  const { files } = platform;
  const file = orBundled(given);
  let bytes: Uint8Array;
  try {
    bytes = files.read(file, name, limit);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const hint = error.isMissing ? similarFile(file) : undefined;
    throw new InputError('file', `cannot read ${name}: ${error.message}`, undefined, hint);
  }
  const decoded = decode(bytes);
  if (!decoded || decoded.text.includes('\0')) {
    const message = `${name} is not text in UTF-8, UTF-16 or Windows-1252`;
    throw new InputError('encoding', message, undefined, 'Save it as plain text in UTF-8.');
  }
  return new Source(name, decoded.text, files.locate('.', file), decoded.encoding);
}

/** Texts that stand in for modules, by their absolute paths. */
export type Texts = Record<string, string>;

export const readModule = (path: string, name = path, texts: Texts = {}): Source =>
  Object.hasOwn(texts, path) ? new Source(name, texts[path], path) : readSource(path, name);

/** Parses a JSON file. `what` completes "FILE is not ...". */
export function parseJson(source: Source, what: string): unknown {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    throw new InputError('format', `${source.name} is not ${what}: ${(error as Error).message}`);
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
