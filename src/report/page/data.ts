// What a page is given, as JSON, by the command that writes it.

export interface CallView {
  method: string;
  pc: number;
  variables: [name: string, value: string][];
  operands: string[];
}

export interface ThreadView {
  /** The next instruction. Absent once the thread has ended. */
  pc?: number;
  /** The call that stands for it in the source, if it is in a standard module. */
  site?: number;
  /** What it is about to do, in words. Known only between steps. */
  next?: string;
  calls: CallView[];
  buffer: string[];
  window: string[];
}

export interface EventView {
  kind: string;
  text: string;
  isStale?: boolean;
  cures?: string[];
}

/** The machine after one instruction, or after a move that runs none, as what has changed. */
export interface Frame {
  /** The move that it belongs to. */
  move: number;
  thread: number;
  /** The instruction just executed. */
  pc?: number;
  /** The call that stands for it in the source, if it is in a standard module. */
  site?: number;
  events: EventView[];
  /** A cell that is gone has no value. */
  cells: [name: string, value?: string][];
  threads: [thread: number, view: ThreadView][];
}

export interface Film {
  files: { name: string; lines: string[] }[];
  code: { text: string; file: number; line: number }[];
  threadNames: string[];
  /** Whether threads have windows, and no store buffers. */
  hasWindows: boolean;
  /** The first is the initial state, and its move is -1. */
  frames: Frame[];
  /** The moves from this one on repeat for ever. */
  cycleStart?: number;
  /** Where the issue is, and the thread that fails there, if one does. */
  failure?: { file: number; line: number; thread?: number };
}

export interface Chart {
  title: string;
  xLabel: string;
  isLogarithmic: boolean;
  /** `label` spells a `y` that a number may not hold exactly. */
  points: { series: string; x: number; y: number; label?: string }[];
}
