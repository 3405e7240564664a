// Text pasted from a book or a PDF has typographer's characters where the programmer typed plain ones.

import { type Diagnostic, diagnose } from './diagnostic.js';
import type { Source, Span } from './source.js';

/** What a character without width becomes: it separates nothing and indents nothing. */
export const NO_WIDTH = '\u200b';

const SUBSTITUTES: [pattern: RegExp, plain: string, name: string][] = [
  [/[\u00a0\u202f]/g, ' ', 'no-break space'],
  [/[\u1680\u2000-\u200a\u2028\u2029\u205f\u3000]/g, ' ', 'Unicode space'],
  [/[\f\v\u00ad\u200b-\u200f\u2060\ufeff]/g, NO_WIDTH, 'invisible character'],
  [/[\u2010-\u2015]/g, '-', 'dash'],
  [/\u2212/g, '-', 'minus sign'],
  [/[\u201c-\u201f]/g, '"', 'curly quote'],
  [/[\u2018-\u201b]/g, "'", 'curly quote'],
  [/\u2217/g, '*', 'asterisk operator'],
  [/[\u02c6\u2227]/g, '^', 'circumflex'],
];

/** The text with plain characters, one for one, so that offsets stay as they were. */
export function straighten(text: string): string {
  return SUBSTITUTES.reduce((result, [pattern, plain]) => result.replace(pattern, plain), text);
}

/** Collects what was read as what, over all of a program's files, for one warning. */
export class Misprints {
  private readonly readings = new Set<string>();
  private first?: Span;

  note(at: Span, printed: string, plain: string): void {
    this.first ??= at;
    this.readings.add(`${printed} as ${plain}`);
  }

  /** Notes each character in a stretch of a source that `straighten` changes. */
  noteCharacters(source: Source, start: number, end: number): void {
    for (let offset = start; offset < end; offset++) {
      const character = source.text[offset];
      if (character <= '~' && character >= ' ') continue;
      const found = SUBSTITUTES.find(([pattern]) => character.search(pattern) === 0);
      if (!found) continue;
      const [, plain, name] = found;
      const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
      const reading = plain === NO_WIDTH ? 'nothing' : plain === ' ' ? 'a space' : plain;
      this.note({ source, start: offset, end: offset + 1 }, `${name} (U+${code})`, reading);
    }
  }

  warnings(): Diagnostic[] {
    return this.first ? [diagnose('typography', `read pasted text: ${[...this.readings].join(', ')}`, this.first)] : [];
  }
}
