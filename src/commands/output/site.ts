// The playground's files, on localhost or in a folder.

import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { assetPath } from '../../platform/node/assets.js';
import { reasonOf } from '../../platform/node/files.js';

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
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const message = isTaken ? `port ${port} is taken` : `cannot listen on port ${port}: ${reasonOf(error)}`;
    const hint = 'Name another with --port, or let --port 0 find a free one.';
    throw new InputError(
      'usage',
      message,
      undefined,
      isTaken ? `The playground may be running already. ${hint}` : hint,
    );
  }
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

const isPlayground = (index: string): boolean =>
  existsSync(index) && readFileSync(index, 'utf8').includes('<title>Interlock playground</title>');

/** Replaces an earlier copy, and nothing else. */
export function copySite(folder: string): void {
  const site = readSite();
  try {
    const taken = [...site.keys()].find((name) => existsSync(join(folder, name)));
    if (taken && !isPlayground(join(folder, INDEX)))
      throw new InputError('file', `${join(folder, taken)} exists already`, undefined, 'Name another folder.');
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of site) writeFileSync(join(folder, name), content);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError('file', `cannot write to ${folder}: ${reasonOf(error)}`);
  }
}
