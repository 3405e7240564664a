// A file's name is bytes, which need not be UTF-8: an archive from an older system often has others. Node would replace
// them, and the name would then lead nowhere. In our paths each such byte is a lone surrogate, as in Python.

import { isUtf8 } from 'node:buffer';
import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';

const ESCAPE_BASE = 0xdc00;
const ESCAPE = /([\udc80-\udcff])/u;
/** What Node makes of such bytes in arguments, the environment and the working folder. */
const REPLACEMENT = '\ufffd';
const MAYBE_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function pathOf(bytes: Buffer): string {
  return bytes.toString('latin1').replace(MAYBE_CHARACTER, (sequence) => {
    const part = Buffer.from(sequence, 'latin1');
    return isUtf8(part) ? part.toString() : String.fromCharCode(...Array.from(part, (byte) => ESCAPE_BASE + byte));
  });
}

function bytesOf(path: string): string | Buffer {
  const parts = path.split(ESCAPE);
  if (parts.length === 1) return path;
  return Buffer.concat(parts.map((part, i) => Buffer.from(i % 2 ? [part.charCodeAt(0) - ESCAPE_BASE] : part)));
}

function namesLike(name: string, folder: string): Buffer[] {
  try {
    return readdirSync(bytesOf(folder), 'buffer').filter((bytes) => bytes.toString() === name);
  } catch {
    return [];
  }
}

export const hasLostBytes = (path: string): boolean => path.includes(REPLACEMENT);

/** Finds the bytes that Node has replaced, wherever only one name in a folder fits. */
function recovered(path: string): string {
  if (!hasLostBytes(path) || dirname(path) === path) return path;
  const [folder, name] = [recovered(dirname(path)), basename(path)];
  const fitting = hasLostBytes(name) ? namesLike(name, folder) : [];
  return folder + sep + (fitting.length === 1 ? pathOf(fitting[0]) : name);
}

/** A path as Node's functions must be given it. */
export const native = (path: string): string | Buffer => bytesOf(recovered(path));

export const realPath = (path: string): string => pathOf(realpathSync.native(native(path), 'buffer'));

export const namesIn = (folder: string): string[] => readdirSync(native(folder), 'buffer').map(pathOf);

export const workingFolder = (): string => (hasLostBytes(process.cwd()) ? realPath('.') : process.cwd());

export const absolutePath = (...parts: string[]): string => resolve(workingFolder(), ...parts.map(recovered));
