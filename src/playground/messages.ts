// What the page and its workers say to each other.

import type { Diagnostic } from '../frontend/common/diagnostic.js';
import type { Work } from './work.js';

export type Request = { kind: 'lint' | 'run'; work: Work } | { kind: 'stop' };

/** Something to show at a line of the editor, or without one if it lies elsewhere. */
export interface Mark extends Omit<Diagnostic, 'code'> {
  kind: 'error' | 'warning' | 'failure' | 'note';
}

export interface Outcome {
  /** One sentence, which a screen reader announces. */
  summary: string;
  marks: Mark[];
  /** The page that `--html` writes. Bad input has none. */
  page?: string;
  /** From `fences`: the editor's text with its barriers. */
  fenced?: string;
}

export type Reply = { kind: 'progress'; text: string } | { kind: 'done'; outcome: Outcome };
