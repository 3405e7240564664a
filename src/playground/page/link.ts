// A link's fragment is `#v1=` and then a `Work` as JSON, deflated with zlib's checksum, in Base64 for URLs.

import { toWork, type Work } from '../work.js';

const VERSION = 1;
const MAX_FRAGMENT = 64_000;
/** A short fragment can inflate to a thousand times its size. */
const MAX_BYTES = 256 * 2 ** 10;

export class BadLink extends Error {}

const DAMAGED = 'This link is damaged, perhaps because its end was cut off. Ask for it again.';
const HUGE = 'This link is too large to open.';

export async function fragmentOf(work: Work): Promise<string> {
  const json = new Blob([JSON.stringify(work)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''));
  const fragment = `#v${VERSION}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  if (json.size > MAX_BYTES || fragment.length > MAX_FRAGMENT)
    throw new BadLink('This program is too large for a link. Send it as a file.');
  return fragment;
}

async function inflate(base64: string): Promise<string> {
  const bytes = Uint8Array.from(atob(base64.replaceAll('-', '+').replaceAll('_', '/')), (one) => one.charCodeAt(0));
  let size = 0;
  const meter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MAX_BYTES) output.error();
      else output.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(meter);
  return new Response(stream).text().catch(() => Promise.reject(new BadLink(size > MAX_BYTES ? HUGE : DAMAGED)));
}

/** Rejects with a `BadLink`. */
export async function workOf(fragment: string): Promise<Work> {
  if (fragment.length > MAX_FRAGMENT) throw new BadLink(HUGE);
  const [, version, base64] = /^#v(\d+)=([\w-]*)$/.exec(fragment) ?? [];
  if (Number(version) > VERSION) throw new BadLink('This link was made by a later version of the playground.');
  try {
    const work = Number(version) === VERSION && toWork(JSON.parse(await inflate(base64)));
    if (work) return work;
  } catch (error) {
    if (error instanceof BadLink) throw error;
  }
  throw new BadLink(DAMAGED);
}
