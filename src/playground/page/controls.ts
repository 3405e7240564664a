// The menus and fields, kept in step with what is open.

import { byId, element } from '../../report/page/dom.js';
import { DIALECTS, EDITOR, MEMORIES, type Task, TEXT_SETTINGS, toWork, type Work } from '../work.js';
import { EMPTY, ENTRIES, GALLERY, GROUPS } from './catalogue.js';
import { isDraft, type Sheet } from './shelf.js';

const FIELDS = ['dialect', 'memory', ...TEXT_SETTINGS] as const;
const VERBS: Record<Task, string> = { check: 'Check', compare: 'Compare', fences: 'Find barriers' };

export const field = (id: string): HTMLInputElement => byId(id) as HTMLInputElement;
const boxes = (name: string): HTMLInputElement[] => [
  ...document.querySelectorAll<HTMLInputElement>(`input[name="${name}"]`),
];
const ticked = (name: string): string[] => boxes(name).flatMap(({ checked, value }) => (checked ? value : []));

function lockChoice(value: string, text: string, title: string): HTMLElement {
  const box = Object.assign(document.createElement('input'), { type: 'checkbox', name: 'lock', value });
  return Object.assign(element('label', 'chip', box, text), { title });
}

export function fillControls(): void {
  const optionsOf = (names: object): HTMLElement[] => Object.entries(names).map(([key, text]) => new Option(text, key));
  byId('dialect').append(...optionsOf(DIALECTS));
  byId('memory').append(...optionsOf(MEMORIES));
  byId('locks').append(
    lockChoice(EDITOR, 'the lock in the editor', 'It must define Lock, acquire and release.'),
    ...GALLERY.map(({ name, description }) => lockChoice(name, name, description)),
  );
  if (/Mac|iP/.test(navigator.platform)) byId('shortcut').textContent = '⌘ Enter';
}

export function showSettings(work: Work): void {
  for (const key of FIELDS) if (field(key).value !== work[key]) field(key).value = work[key];
  field('reduce').checked = work.reduce;
  for (const box of boxes('task')) box.checked = box.value === work.task;
  for (const box of boxes('lock')) box.checked = work.locks.includes(box.value);
  for (const part of document.querySelectorAll<HTMLElement>('[data-tasks]'))
    part.hidden = !part.dataset.tasks?.includes(work.task);
  byId('verb').textContent = VERBS[work.task];
  const inForce = [...byId('options').querySelectorAll<HTMLInputElement>('label:not([hidden]) input')].filter(
    (input) => (input.type === 'checkbox' ? input.checked : input.value.trim()),
  );
  byId('options-count').textContent = inForce.length > 0 ? ` (${inForce.length} set)` : '';
}

export function readSettings(work: Work): Work {
  const chosen = ticked('lock');
  const settings = {
    ...Object.fromEntries(FIELDS.map((key) => [key, field(key).value])),
    task: ticked('task')[0],
    // Ratios are to the first lock, so the order of choosing is kept.
    locks: [...new Set([...work.locks.filter((lock) => chosen.includes(lock)), ...chosen])],
    reduce: field('reduce').checked,
  };
  return toWork({ ...work, ...settings }) ?? work;
}

export function showPrograms(open: Sheet, drafts: Sheet[]): void {
  const group = (label: string, sheets: Sheet[]): HTMLElement =>
    Object.assign(element('optgroup', '', ...sheets.map(({ name, id }) => new Option(name, id))), { label });
  const isListed = [EMPTY, ...drafts, ...ENTRIES].some(({ id }) => id === open.id);
  byId('program').replaceChildren(
    group('Yours', [...(isListed ? [] : [open]), ...drafts, EMPTY]),
    ...Object.entries(GROUPS).map(([key, label]) =>
      group(
        label,
        ENTRIES.filter((entry) => entry.group === key),
      ),
    ),
  );
  field('program').value = open.id;
  byId('delete').hidden = !isDraft(open);
}
