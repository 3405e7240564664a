// What the user has set up: a program and its settings. Links and drafts both store this.

import type { MemoryModelName } from '../engine/loading/memory-models.js';
import type { Dialect } from '../frontend/common/source.js';

export const DIALECTS: Record<Dialect, string> = { harmony: 'Harmony', cxl: 'CXL' };
export const MEMORIES: Record<MemoryModelName, string> = {
  sc: 'SC (in order)',
  tso: 'TSO (x86)',
  pso: 'PSO',
  arm: 'Arm',
  riscv: 'RISC-V',
};
const TASKS = ['check', 'compare', 'fences'] as const;

/** These are kept as they were typed, and read only when a task runs. */
export const TEXT_SETTINGS = ['threads', 'lockThreads', 'constants', 'modules', 'starvation', 'buffer'] as const;

export type Task = (typeof TASKS)[number];

export interface Work extends Record<(typeof TEXT_SETTINGS)[number], string> {
  source: string;
  dialect: Dialect;
  memory: MemoryModelName;
  task: Task;
  /** For `compare`: names from the gallery, and `EDITOR`. */
  locks: string[];
  reduce: boolean;
}

/** Stands for the editor's lock among those of the gallery. */
export const EDITOR = 'editor';

export const fileOf = ({ dialect }: Work): string => `${EDITOR}.${dialect === 'cxl' ? 'cxl' : 'hny'}`;

export const BLANK: Work = {
  source: '',
  dialect: 'harmony',
  memory: 'sc',
  task: 'check',
  locks: ['spinlock', 'ticket'],
  threads: '2..4',
  lockThreads: '',
  constants: '',
  modules: '',
  starvation: '',
  buffer: '',
  reduce: false,
};

const isText = (value: unknown): value is string => typeof value === 'string';

/** Undefined unless the value has a source, and nothing of the wrong kind. A setting that it lacks gets its default. */
export function toWork(value: unknown): Work | undefined {
  if (typeof value !== 'object' || value === null || !('source' in value)) return undefined;
  const given = Object.entries(value).filter(([key]) => Object.hasOwn(BLANK, key));
  const work: Work = { ...BLANK, ...Object.fromEntries(given) };
  const isSound =
    [work.source, work.dialect, work.memory, ...TEXT_SETTINGS.map((key) => work[key])].every(isText) &&
    Object.hasOwn(DIALECTS, work.dialect) &&
    Object.hasOwn(MEMORIES, work.memory) &&
    TASKS.includes(work.task) &&
    Array.isArray(work.locks) &&
    work.locks.every(isText) &&
    typeof work.reduce === 'boolean';
  return isSound ? work : undefined;
}
