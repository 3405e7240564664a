// A browser has no disk: its files are those that the build has embedded, and those that are put in memory.
// Workers could share memory only on a page with special headers, so a search has one thread.

import { type Files, type Platform, Unreadable } from '../platform.js';
import { EMBEDDED } from './embedded.js';

const ASSETS = '/interlock';
const MOST_BYTES = 2 * 2 ** 30;
const PHONE_BYTES = 2 ** 29;

/** A tab that takes too much is killed. Only Chromium tells the device's memory, in GiB, and an iPad poses as a Mac. */
function affordableBytes(): number {
  const device: { userAgent?: string; deviceMemory?: number } = globalThis.navigator ?? {};
  const { userAgent = '', deviceMemory = Number.POSITIVE_INFINITY } = device;
  const mayBePhone = /Android|Mobi/.test(userAgent) || /Macintosh(?!.*Chrome).*Safari/.test(userAgent);
  return Math.min(mayBePhone ? PHONE_BYTES : MOST_BYTES, (deviceMemory / 4) * 2 ** 30);
}

let memoryBytes = affordableBytes();

/** For the cores that are made from now on. */
export function limitMemory(bytes: number): void {
  memoryBytes = Math.min(memoryBytes, bytes);
}

const embedded = new Map(Object.entries(EMBEDDED).map(([path, content]) => [`${ASSETS}/${path}`, content]));
const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0)) || '/';

const locate = (folder: string, name: string): string =>
  name.startsWith('/') ? name : `${folder.replace(/^\.$|\/$/, '')}/${name}`;
const inMemory = new Map<string, string>();

/** Makes or replaces a file, for what must be one: a lock, or a module. */
export function putFile(name: string, text: string): void {
  inMemory.set(locate('.', name), text);
}

const files: Files = {
  read(path) {
    const text = inMemory.get(locate('.', path));
    if (text !== undefined) return new TextEncoder().encode(text);
    const content = embedded.get(path);
    if (content === undefined) throw new Unreadable('there is no such file or folder', true);
    return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  },
  realFolder: (path) => ([...embedded.keys()].some((file) => file.startsWith(`${path}/`)) ? path : undefined),
  whyUnlisted: () => undefined,
  isFile: (path) => embedded.has(path) || inMemory.has(locate('.', path)),
  list: (folder) =>
    [...embedded.keys()].filter((path) => folderOf(path) === folder).map((path) => path.slice(folder.length + 1)),
  locate,
  folderOf,
  shorten: (path) => path.slice(1),
  moduleFolders: () => [],
};

/** A timer would be held back for 4 ms each time, and a message is not. */
function breathe(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.addEventListener('message', () => resolve(port1.close()));
    port1.start();
    port2.postMessage(undefined);
  });
}

export const platform: Platform = {
  files,
  assetPath: (...parts) => [ASSETS, ...parts].join('/'),
  workers: {
    processors: () => 1,
    affordable: () => 1,
    share: (bytes) => new ArrayBuffer(bytes),
    start: () => Promise.reject(new Error('a search in a browser has one thread')),
    keeping: (work) => work(),
    areWaiting: () => false,
  },
  spareMemory: () => memoryBytes,
  // A browser does not tell.
  heap: () => ({ used: 0, spare: Number.POSITIVE_INFINITY }),
  collectGarbage: async () => {},
  addressable: () => memoryBytes,
  now: () => performance.now(),
  breathe,
};
