// MD5, as RFC 1321 defines it. herd7 names a test by it, and a browser does not offer it.

const BLOCK_BYTES = 64;
const SINES = Array.from({ length: 64 }, (_, step) => Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32));

/** A round has 16 steps. They take the block's words from `first` on, `stride` apart. */
const ROUNDS = [
  { first: 0, stride: 1, rotations: [7, 12, 17, 22], mix: (b: number, c: number, d: number) => (b & c) | (~b & d) },
  { first: 1, stride: 5, rotations: [5, 9, 14, 20], mix: (b: number, c: number, d: number) => (b & d) | (c & ~d) },
  { first: 5, stride: 3, rotations: [4, 11, 16, 23], mix: (b: number, c: number, d: number) => b ^ c ^ d },
  { first: 0, stride: 7, rotations: [6, 10, 15, 21], mix: (b: number, c: number, d: number) => c ^ (b | ~d) },
];

/** With a 1 bit after it, and its length in bits at the end of the last block. */
function padded(message: Uint8Array): DataView {
  const bytes = new Uint8Array(Math.ceil((message.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  bytes.set(message);
  bytes[message.length] = 0x80;
  const view = new DataView(bytes.buffer);
  view.setBigUint64(bytes.length - 8, BigInt(message.length) * 8n, true);
  return view;
}

export function md5(message: Uint8Array): Uint8Array {
  const blocks = padded(message);
  let state = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
  for (let block = 0; block < blocks.byteLength; block += BLOCK_BYTES) {
    let [a, b, c, d] = state;
    for (let step = 0; step < SINES.length; step++) {
      const { first, stride, rotations, mix } = ROUNDS[step >> 4];
      const word = blocks.getUint32(block + 4 * ((first + stride * step) % 16), true);
      const [sum, places] = [(a + mix(b, c, d) + SINES[step] + word) | 0, rotations[step % 4]];
      [a, b, c, d] = [d, (b + ((sum << places) | (sum >>> (32 - places)))) | 0, b, c];
    }
    state = [a, b, c, d].map((word, i) => (word + state[i]) | 0);
  }
  return Uint8Array.from(state.flatMap((word) => [word, word >> 8, word >> 16, word >> 24]));
}
