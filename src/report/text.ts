// Lines for a terminal. All text passes through `render`, so no program can smuggle in an escape code.

import { firstCharacters } from '../frontend/common/characters.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof STYLES;
export type Segment = string | { text: string; style: Style };
export type Line = Segment | Segment[];

export const styled = (style: Style, text: string): Segment => ({ text, style });

/** Control characters, those that turn the direction of text, and the rest of what XML forbids. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069\p{Cs}\ufffe\uffff]/gu;

const codeOf = (character: string, digits: number): string =>
  character.charCodeAt(0).toString(16).padStart(digits, '0');

export function printable(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\t' ? ' ' : character > '\xff' ? `\\u${codeOf(character, 4)}` : `\\x${codeOf(character, 2)}`,
  );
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
  return `${JSON.stringify(value).replace(UNSAFE, (character) => `\\u${codeOf(character, 4)}`)}\n`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${firstCharacters(text, length - 3)}...` : text;
}
