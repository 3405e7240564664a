// A thread's stack, and the elements that a loop has yet to visit, change by little from one state to the next. If they
// were stored whole each time, memory would be quadratic in their length. So a long run of words is _folded_: most of it
// goes into segments, which are interned and which the states share.
//
// A segment holds 32 words or 32 smaller segments. A folded run has as many segments of each size as its length has
// in that digit, with the largest at the end that does not change. So the same words always fold in the same way.

import { Kind } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { internRecord, measure, scratch } from './intern';
import { Val, Value } from './value';

export const SEGMENT_WIDTH = 32;

/** The parts of the segments that are being made. */
let parts = changetype<Vector<u32>>(0);
/** The latest of the smallest segments at each place of a run. To compare one is much quicker than to look it up. */
let latest = changetype<Vector<u32>>(0);

onAttach((): void => {
  parts = Vector.create<u32>();
  latest = Vector.create<u32>();
});

export class Segment {
  @inline static is(word: Value): bool {
    return Val.is(word, Kind.Segment);
  }
}

/** Interns and pops a segment that was put together on `scratch`. */
export function sealSegment(start: i32): Value {
  scratch.length = start;
  return internRecord(Kind.Segment, scratch.words.from(start), SEGMENT_WIDTH, measure);
}

function smallestSegment(run: Words, first: i32): Value {
  const place = first / SEGMENT_WIDTH;
  while (latest.length <= place) latest.push(0);
  if (!latest[place] || !Val.words(latest[place]).matches(run.from(first), SEGMENT_WIDTH))
    latest[place] = internRecord(Kind.Segment, run.from(first), SEGMENT_WIDTH, measure);
  return latest[place];
}

/** `span` is a power of the width. One word stands for itself. */
function segmentOf(run: Words, first: i32, span: i32): Value {
  if (span === 1) return run[first];
  if (span === SEGMENT_WIDTH) return smallestSegment(run, first);
  const start = parts.length;
  const partSpan = span / SEGMENT_WIDTH;
  for (let i = 0; i < SEGMENT_WIDTH; i++) parts.push(segmentOf(run, first + i * partSpan, partSpan));
  parts.length = start;
  return internRecord(Kind.Segment, parts.words.from(start), SEGMENT_WIDTH, measure);
}

/** For a run that changes at its end. */
export function pushFoldedFromStart(target: Vector<u32>, words: Words, count: i32): void {
  let span = 1;
  while (span * SEGMENT_WIDTH <= count) span *= SEGMENT_WIDTH;
  for (let first = 0; first < count; first += span) {
    while (first + span > count) span /= SEGMENT_WIDTH;
    target.push(segmentOf(words, first, span));
  }
}

/** For a run that changes at its start. */
export function pushFoldedFromEnd(target: Vector<u32>, words: Words, count: i32): void {
  let span = 1;
  for (let first = 0; first < count; first += span) {
    while ((count - first) % (span * SEGMENT_WIDTH) === 0) span *= SEGMENT_WIDTH;
    target.push(segmentOf(words, first, span));
  }
}

/** Pushes words, with each segment replaced by all that it holds. */
export function pushUnfolded(target: Vector<u32>, words: Words, count: i32): void {
  for (let i = 0; i < count; i++) {
    if (!Segment.is(words[i])) target.push(words[i]);
    else if (Segment.is(Val.word(words[i], 0))) pushUnfolded(target, Val.words(words[i]), SEGMENT_WIDTH);
    else target.append(Val.words(words[i]), SEGMENT_WIDTH);
  }
}

/** Pushes words, with just enough segments opened at the start that the first is no segment. */
export function pushOpened(target: Vector<u32>, words: Words, count: i32): void {
  if (Segment.is(words[0])) pushOpened(target, Val.words(words[0]), SEGMENT_WIDTH);
  else target.push(words[0]);
  target.append(words.from(1), count - 1);
}
