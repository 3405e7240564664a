// A browser has no disk: a program comes as text, and the only files are those that the build has embedded.
// Workers could share memory only on a page with special headers, so a search has one thread.

import { type Files, type Platform, Unreadable } from '../platform.js';
import { EMBEDDED } from './embedded.js';

const ASSETS = '/interlock';
/** Browsers do not say how much memory there is, and a tab that takes too much is killed. */
const MEMORY_BYTES = 2 * 2 ** 30;

const embedded = new Map(Object.entries(EMBEDDED).map(([path, content]) => [`${ASSETS}/${path}`, content]));
const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0)) || '/';

const files: Files = {
  read(path) {
    const content = embedded.get(path);
    if (content === undefined) throw new Unreadable('there is no such file or folder', true);
    return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  },
  isFile: (path) => embedded.has(path),
  realFolder: (path) => ([...embedded.keys()].some((file) => file.startsWith(`${path}/`)) ? path : undefined),
  whyUnlisted: () => undefined,
  list: (folder) =>
    [...embedded.keys()].filter((path) => folderOf(path) === folder).map((path) => path.slice(folder.length + 1)),
  locate: (folder, name) => (name.startsWith('/') ? name : `${folder.replace(/^\.$|\/$/, '')}/${name}`),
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
  memory: () => ({ physical: MEMORY_BYTES, addressable: MEMORY_BYTES }),
  now: () => performance.now(),
  breathe,
};
