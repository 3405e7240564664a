// Bytes to text and back. Encoding what was decoded gives the very same bytes, so a byte-order mark stays in the text.

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const FIRST_DIFFERENT_BYTE = 0x80;

/** A byte-order mark decides. Without one, the zeros in the first characters give UTF-16 away. */
function wideEncoding(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zerosAt = (parity: number): number =>
    bytes.subarray(0, 64).filter((b, i) => b === 0 && i % 2 === parity).length;
  const quarter = Math.min(bytes.length, 64) / 4;
  if (zerosAt(1) > quarter) return 'utf-16le';
  return zerosAt(0) > quarter ? 'utf-16be' : undefined;
}

const windowsCharacter = (byte: number): string =>
  WINDOWS_1252[byte - FIRST_DIFFERENT_BYTE] ?? String.fromCharCode(byte);

function windowsByte(character: string): number {
  const index = WINDOWS_1252.indexOf(character);
  return index < 0 ? character.charCodeAt(0) : FIRST_DIFFERENT_BYTE + index;
}

/** Undefined for broken UTF-16. Any other bytes that are not UTF-8 are Windows-1252. */
export function decode(bytes: Uint8Array): { text: string; encoding: Encoding } | undefined {
  const encoding = wideEncoding(bytes) ?? 'utf-8';
  try {
    return { text: new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes), encoding };
  } catch {
    if (encoding !== 'utf-8') return undefined;
    return { text: Array.from(bytes, windowsCharacter).join(''), encoding: 'windows-1252' };
  }
}

/** The text must have only characters that the encoding has. */
export function encode(text: string, encoding: Encoding): Uint8Array {
  if (encoding === 'utf-8') return new TextEncoder().encode(text);
  if (encoding === 'windows-1252') return Uint8Array.from(text, windowsByte);
  const units = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) units.setUint16(2 * i, text.charCodeAt(i), encoding === 'utf-16le');
  return new Uint8Array(units.buffer);
}
