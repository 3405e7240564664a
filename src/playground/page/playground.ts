// The script of the playground: it joins the editor, the controls, the drafts and the workers.

import { byId } from '../../report/page/dom.js';
import type { Mark, Outcome } from '../messages.js';
import { fileOf, type Work } from '../work.js';
import { EMPTY, ENTRIES, FIRST } from './catalogue.js';
import { Checker } from './checker.js';
import { field, fillControls, readSettings, showPrograms, showSettings } from './controls.js';
import { Editor } from './editor.js';
import { BadLink, fragmentOf, workOf } from './link.js';
import { Linter } from './linter.js';
import { markItem, Results } from './results.js';
import { type Sheet, Shelf } from './shelf.js';

const shelf = new Shelf();
const checker = new Checker();
const results = new Results(onKey);
const editor = new Editor(byId('editor'), (source) => change({ ...sheet.work, source }));
const linter = new Linter((marks) => {
  compilerMarks = marks;
  showMarks();
});

let sheet: Sheet;
/** The run that is under way or on show. It is forgotten when another program is opened. */
let latest: { work: Work; outcome?: Outcome } | undefined;
let compilerMarks: Mark[] = [];

const isCurrent = (work: Work): boolean => JSON.stringify(work) === JSON.stringify(sheet.work);
const isInEditor = ({ file }: Mark): boolean => file === fileOf(sheet.work);
const itemOf = (mark: Mark): HTMLElement => markItem(mark, isInEditor(mark) ? () => editor.goTo(mark) : undefined);

function notify(message: string, link = ''): void {
  byId('notice').hidden = message === '';
  byId('notice-text').textContent = message;
  Object.assign(field('link'), { value: link, hidden: link === '' });
}

function showMarks(): void {
  const found = latest && isCurrent(latest.work) ? (latest.outcome?.marks.filter(isInEditor) ?? []) : [];
  const marks = [
    ...new Map([...found, ...compilerMarks].map((mark) => [`${mark.line} ${mark.message}`, mark])).values(),
  ];
  editor.mark(marks.filter(isInEditor));
  byId('problems').replaceChildren(...marks.filter(({ kind }) => kind !== 'failure').map(itemOf));
}

function adopt(next: Sheet): void {
  const isOther = next.id !== sheet?.id;
  sheet = next;
  shelf.noteOpen(sheet);
  showSettings(sheet.work);
  if (isOther) showPrograms(sheet, shelf.drafts());
  compilerMarks = [];
  linter.request(sheet.work);
}

function change(work: Work): void {
  if (work.dialect !== sheet.work.dialect) editor.setDialect(work.dialect);
  adopt(shelf.revise(sheet, work));
  results.setOutdated(latest !== undefined && !isCurrent(latest.work));
  notify(shelf.hasUnstored ? 'This browser does not store your edits. Use Share to keep them in a link.' : '');
}

function open(next: Sheet): void {
  checker.stop();
  latest = undefined;
  results.clear();
  notify('');
  editor.open(next.work.source, next.work.dialect);
  adopt(next);
  showMarks();
}

let running: Promise<unknown> = Promise.resolve();

async function run(): Promise<void> {
  if (latest && !latest.outcome) return;
  const mine: typeof latest = { work: sheet.work };
  latest = mine;
  results.begin();
  // The search of a program that has been closed may still be stopping.
  await running;
  if (latest !== mine) return;
  const result = checker.run('run', mine.work, (text) => results.report(text));
  running = result;
  mine.outcome = await result;
  if (latest !== mine) return;
  const { marks } = mine.outcome;
  const notes = marks.filter(({ kind }) => kind !== 'failure');
  results.show(mine.outcome, notes.map(itemOf));
  results.setOutdated(!isCurrent(mine.work));
  showMarks();
  const first = marks.find(isInEditor);
  if (first && isCurrent(mine.work)) editor.reveal(first);
}

function onKey(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void run();
}

function explain(error: unknown): void {
  if (!(error instanceof BadLink)) throw error;
  notify(error.message);
}

async function share(): Promise<void> {
  const link = new URL(await fragmentOf(sheet.work), location.href).href;
  notify('This link carries the program and its settings:', link);
  field('link').select();
  // Only a secure page has a clipboard, and the browser may refuse it even there.
  await navigator.clipboard?.writeText(link).then(
    () => {
      byId('notice-text').textContent = 'Copied. This link carries the program and its settings:';
    },
    () => {},
  );
}

async function openLink(): Promise<void> {
  const fragment = location.hash;
  if (fragment === '') return;
  // A reload must bring back what the user has made of the program since.
  history.replaceState(null, '', location.href.split('#')[0]);
  open({ id: 'link', name: 'Shared program', work: await workOf(fragment) });
  notify('This program came with the link, and has not been run. Your own drafts are in the Program menu.');
}

function onSetting(): void {
  const work = readSettings(sheet.work);
  // There are no barriers to find under SC.
  change(
    work.task === 'fences' && sheet.work.task !== 'fences' && work.memory === 'sc' ? { ...work, memory: 'arm' } : work,
  );
}

function takeBarriers(): void {
  const source = latest?.outcome?.fenced;
  if (!latest || source === undefined) return;
  open(shelf.add(sheet.name, 'fenced', { ...latest.work, source, task: 'check' }));
  notify('The barriers are in a draft of their own. The text without them is still in the Program menu.');
}

function deleteDraft(): void {
  if (!confirm(`Delete ${sheet.name} for good?`)) return;
  shelf.remove(sheet);
  open(shelf.drafts()[0] ?? FIRST);
  byId('program').focus();
}

const CLICKS = {
  run,
  stop: () => checker.stop(),
  share: () => share().catch(explain),
  take: takeBarriers,
  delete: deleteDraft,
  dismiss: () => notify(''),
};

fillControls();
for (const [id, action] of Object.entries(CLICKS)) byId(id).addEventListener('click', action);
for (const id of ['dialect', 'memory', 'settings']) byId(id).addEventListener('input', onSetting);
byId('program').addEventListener('change', () => {
  const { value } = field('program');
  open(shelf.draft(value) ?? ENTRIES.find(({ id }) => id === value) ?? EMPTY);
});
document.addEventListener('keydown', onKey);
addEventListener('hashchange', () => openLink().catch(explain));
addEventListener('storage', () => showPrograms(sheet, shelf.drafts()));
addEventListener('beforeunload', (event) => shelf.hasUnstored && event.preventDefault());
open(shelf.lastOpen() ?? FIRST);
openLink().catch(explain);
