// The playground's files, on localhost or in a folder.

import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { assetPath } from '../../platform/node/assets.js';
import { reasonOf } from '../../platform/node/files.js';
import { isTaken, makeFolder, presentText, writeTogether } from './write.js';

const LOOPBACK = '127.0.0.1';
const INDEX = 'index.html';
const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

type Site = Map<string, Buffer>;

function readSite(): Site {
  const folder = assetPath('playground');
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** A request picks from the files that were read at the start, so no path leads anywhere else. */
function answer(site: Site, { method, url = '/' }: IncomingMessage, response: ServerResponse): void {
  const name = url.split('?')[0].slice(1) || INDEX;
  const content = site.get(name);
  if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  else if (!content) response.writeHead(404, { 'Content-Type': 'text/plain' }).end('The playground is at /\n');
  else {
    const type = `${TYPES[extname(name)] ?? 'text/plain'}; charset=utf-8`;
    response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'no-cache' }).end(content);
  }
}

export async function serveSite(port: number): Promise<{ address: string; close(): void }> {
  // The command is one script, and would otherwise load this module whenever it starts.
  const { createServer } = await import('node:http');
  const site = readSite();
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const isInUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const message = isInUse ? `port ${port} is taken` : `cannot listen on port ${port}: ${reasonOf(error)}`;
    const hint = 'Name another with --port, or let --port 0 find a free one.';
    throw new InputError(
      'usage',
      message,
      undefined,
      isInUse ? `The playground may be running already. ${hint}` : hint,
    );
  }
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

const isPlayground = (folder: string): boolean =>
  presentText(join(folder, INDEX))?.includes('<title>Interlock playground</title>') ?? false;

/** Replaces an earlier copy, and nothing else. The index comes first, since the next try knows a copy by it. */
export function copySite(folder: string): void {
  const files = [...readSite()]
    .sort(([a], [b]) => Number(b === INDEX) - Number(a === INDEX))
    .map(([name, content]): [string, Buffer] => [join(folder, name), content]);
  makeFolder(folder);
  const [taken] = files.find(([file]) => isTaken(file)) ?? [];
  if (taken && !isPlayground(folder))
    throw new InputError('file', `${taken} exists already`, undefined, 'Name another folder.');
  writeTogether(files);
}
