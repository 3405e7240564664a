// Cuts text only between characters as a reader sees them. An emoji or a letter with an accent can be many code units.

const LAST_ASCII = '\x7f';

let segmenter: Intl.Segmenter | undefined;

/** Where the character starts that has the code unit at `offset`. */
export function characterStart(text: string, offset: number): number {
  if (offset <= 0 || offset >= text.length) return Math.min(Math.max(offset, 0), text.length);
  // A segmenter takes milliseconds to make.
  if (text[offset - 1] <= LAST_ASCII && text[offset] <= LAST_ASCII) return offset;
  segmenter ??= new Intl.Segmenter();
  return segmenter.segment(text.slice(0, offset + 2)).containing(offset)?.index ?? offset;
}

/** As many whole characters as fit in `length` code units. */
export const firstCharacters = (text: string, length: number): string => text.slice(0, characterStart(text, length));
