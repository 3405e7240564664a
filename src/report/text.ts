// Lines for a terminal. All text passes through `render`, so no program can smuggle in an escape code.

import { firstCharacters } from '../frontend/common/characters.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof STYLES;
export type Segment = string | { text: string; style: Style };
export type Line = Segment | Segment[];

export const styled = (style: Style, text: string): Segment => ({ text, style });

/** Control characters, those that turn the direction of text, and the rest of what XML forbids. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069\p{Cs}\ufffe\uffff]/gu;

const codeOf = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, '0');

/** A file's name has one of these for each byte that is not UTF-8. */
const STRAY_BYTE = /[\udc80-\udcff]/;

export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    if (character === '\t') return ' ';
    const code = codeOf(character);
    return character <= '\xff' || STRAY_BYTE.test(character) ? `\\x${code.slice(2)}` : `\\u${code}`;
  });
}

export function render(lines: Line[], hasColour: boolean): string {
  const paint = (segment: Segment): string => {
    if (typeof segment === 'string') return printable(segment);
    return hasColour ? `\x1b[${STYLES[segment.style]}m${printable(segment.text)}\x1b[0m` : printable(segment.text);
  };
  return lines.map((line) => `${[line].flat().map(paint).join('').trimEnd()}\n`).join('');
}

/** One line of JSON, with the control characters escaped that `JSON.stringify` leaves. */
export function renderJson(value: unknown): string {
  return `${JSON.stringify(value).replace(UNSAFE, (character) => `\\u${codeOf(character)}`)}\n`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${firstCharacters(text, length - 3)}...` : text;
}
