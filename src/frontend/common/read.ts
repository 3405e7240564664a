// The one place where users' files become text.

import { platform } from '#platform';
import { Unreadable } from '../../platform/platform.js';
import { orBundled } from './bundled.js';
import { didYouMean, InputError } from './diagnostic.js';
import { baseName } from './file-names.js';
import { Source } from './source.js';

const MAX_SOURCE_BYTES = 4 * 2 ** 20;
/** For the files that Interlock and Harmony write. */
export const MAX_DATA_BYTES = 256 * 2 ** 20;

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A byte-order mark decides. Without one, the zeros in the first characters give UTF-16 away. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zerosAt = (parity: number): number =>
    bytes.subarray(0, 64).filter((b, i) => b === 0 && i % 2 === parity).length;
  const quarter = Math.min(bytes.length, 64) / 4;
  if (zerosAt(1) > quarter) return 'utf-16le';
  return zerosAt(0) > quarter ? 'utf-16be' : undefined;
}

function decode(bytes: Uint8Array, name: string): string {
  const wide = wideEncoding(bytes);
  let text: string | undefined;
  try {
    text = new TextDecoder(wide ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (!wide) text = Array.from(bytes, (byte) => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)).join('');
  }
  if (text === undefined || text.includes('\0')) {
    const message = `${name} is not text in UTF-8, UTF-16 or Windows-1252`;
    throw new InputError('encoding', message, undefined, 'Save it as plain text in UTF-8.');
  }
  return text;
}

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
  return new Source(name, decode(bytes, name), files.locate('.', file));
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
