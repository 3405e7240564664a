// The examples and the gallery, as sheets to open.

import type { Example } from '../../checks/examples.js';
import { BLANK, EDITOR, toWork } from '../work.js';
import type { Sheet } from './shelf.js';

/** The build fills this in. */
declare const EXAMPLES: Example[];

/** Litmus tests are in neither dialect. */
export const GROUPS = {
  harmony: 'Harmony examples',
  cxl: 'CXL examples',
  hardware: 'Bugs on weak memory',
  services: 'Services and proofs',
  gallery: 'Gallery of locks',
};

export interface Entry extends Sheet {
  group: string;
  description: string;
}

function entryOf({ name: id, group, description, text }: Example): Entry {
  const name = id.replace(/^.*\/|\.\w+$/g, '');
  // An example opens under the memory model that shows its bug.
  const [, memory = 'sc'] = /^# expect: (?!ok)\S+ with --memory (\w+)/m.exec(text) ?? [];
  const work = toWork({
    source: text.replace(/^# expect:.*\n/gm, ''),
    dialect: id.endsWith('.cxl') ? 'cxl' : 'harmony',
    memory,
    ...(group === 'gallery' && { locks: [name === 'spinlock' ? 'ticket' : 'spinlock', EDITOR] }),
  });
  return { id, name, group, description, work: work ?? BLANK };
}

/** Some examples are only for commands that the playground lacks. */
const isForCheck = ({ group, text }: Example): boolean =>
  group === 'gallery' || (group in GROUPS && /^# expect: \S+(?: with |$)/m.test(text));

export const ENTRIES = EXAMPLES.filter(isForCheck).map(entryOf);
export const GALLERY = ENTRIES.filter(({ group }) => group === 'gallery');
export const FIRST = ENTRIES.find(({ name }) => name === 'lost_update') ?? ENTRIES[0];
export const EMPTY: Sheet = { id: 'blank', name: 'Empty program', work: BLANK };
