// The panels that show the machine at one frame.

import type { Film, Frame, ThreadView } from './data.js';
import { byId, type Child, colourOf, element, reveal } from './dom.js';

const INSTRUCTIONS_AROUND = 40;
const LINES_AROUND = 300;
/** More would cover the line that they mark. */
const MAX_BADGES = 4;

/** The machine after some frames. */
export interface Scene {
  cells: Map<string, string>;
  threads: Map<number, ThreadView>;
}

export function sceneAfter(frames: Frame[]): Scene {
  const scene: Scene = { cells: new Map(), threads: new Map() };
  for (const frame of frames) {
    for (const [name, value] of frame.cells) {
      if (typeof value === 'string') scene.cells.set(name, value);
      else scene.cells.delete(name);
    }
    for (const [thread, view] of frame.threads) scene.threads.set(thread, view);
  }
  return scene;
}

function coloured(node: HTMLElement, thread: number): HTMLElement {
  node.style.setProperty('--colour', colourOf(thread));
  return node;
}

export const badge = (thread: number): HTMLElement => coloured(element('span', 'badge', `T${thread}`), thread);

function listingRow(number: number, text: string, classes: string[], waiting: number[], thread: number): HTMLElement {
  const shown = waiting.length > MAX_BADGES ? waiting.slice(0, MAX_BADGES - 1) : waiting;
  const rest = waiting.length > shown.length && element('span', 'quiet', `+${waiting.length - shown.length}`);
  const cells = [
    element('span', 'number', `${number}`),
    element('span', 'text', text || ' '),
    element('span', 'markers', ...shown.map(badge), rest),
  ];
  return coloured(element('div', ['row', ...classes].join(' '), ...cells), thread);
}

const around = (centre: number, reach: number, first: number, last: number): number[] => {
  const from = Math.max(first, centre - reach);
  return Array.from({ length: Math.min(last, centre + reach) - from + 1 }, (_, i) => from + i);
};

/** Source and instructions side by side: what has just run is shaded, and badges say where each thread goes on. */
export function showCode(film: Film, scene: Scene, shown: Frame[], isEnd: boolean): void {
  const { thread } = shown[0];
  const executed = shown.flatMap(({ pc }) => pc ?? []);
  const sites = shown.flatMap(({ pc, site }) => site ?? pc ?? []);
  const ran = shown.filter(({ pc }) => pc !== undefined);
  const telling = isEnd ? undefined : ran.findLast(({ events }) => events.some(({ kind }) => kind !== 'catch-up'));
  const { pc: focus = 0, site: focusSite = focus } = telling ?? ran.at(-1) ?? scene.threads.get(thread) ?? {};
  const failure = isEnd ? film.failure : undefined;
  const { file, line } = failure?.thread === undefined ? film.code[focusSite] : failure;
  const threadsAt = (isThere: (pc: number, site: number) => boolean): number[] =>
    [...scene.threads].flatMap(([number, { pc, site }]) => (pc !== undefined && isThere(pc, site ?? pc) ? number : []));
  const { name, lines } = film.files[file];

  byId('file').textContent = name;
  byId('source').replaceChildren(
    ...around(line, LINES_AROUND, 1, lines.length).map((number) => {
      const isThere = (pc: number): boolean => film.code[pc].file === file && film.code[pc].line === number;
      const isFailure = failure?.file === file && failure.line === number;
      const classes = [sites.some(isThere) && 'ran', number === line && 'focus', isFailure && 'failure'].filter(
        (name) => name !== false,
      );
      return listingRow(
        number,
        lines[number - 1],
        classes,
        threadsAt((_, site) => isThere(site)),
        thread,
      );
    }),
  );
  byId('instructions').replaceChildren(
    ...around(focus, INSTRUCTIONS_AROUND, 0, film.code.length - 1).map((address) => {
      const classes = [executed.includes(address) && 'ran', address === focus && 'focus'].filter(
        (name) => name !== false,
      );
      return listingRow(
        address,
        film.code[address].text,
        classes,
        threadsAt((pc) => pc === address),
        thread,
      );
    }),
  );
  for (const box of [byId('source'), byId('instructions')]) reveal(box, box.querySelector('.focus'));
}

export function showMemory(before: Scene, after: Scene): void {
  const names = [...new Set([...after.cells.keys(), ...before.cells.keys()])].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  const rows = names.map((name) => {
    const [old, value] = [before.cells.get(name), after.cells.get(name)];
    const change: Child[] =
      old === value
        ? [value]
        : [old !== undefined && element('del', '', old), value !== undefined && element('ins', '', value)];
    return element('tr', old === value ? '' : 'changed', element('th', '', name), element('td', '', ...change));
  });
  byId('memory').replaceChildren(
    rows.length > 0 ? element('table', 'cells', ...rows) : element('p', 'quiet', 'Nothing is stored yet.'),
  );
  reveal(byId('memory'), byId('memory').querySelector('.changed'));
}

function chips(label: string, items: string[], className: string): Child {
  return (
    items.length > 0 &&
    element(
      'div',
      `chips ${className}`,
      element('span', 'quiet', label),
      ...items.map((item) => element('code', '', item)),
    )
  );
}

export function showThreads(film: Film, scene: Scene, mover: number, failed?: number): void {
  const cards = [...scene.threads].flatMap(([thread, { pc, next, calls, buffer, window }]) => {
    if (thread === 0 && pc === undefined && scene.threads.size > 1) return [];
    const status = thread === failed ? 'failed' : pc === undefined ? 'terminated' : (next ?? 'in the middle of a step');
    const frames = calls.map(({ method, pc: at, variables, operands }) =>
      element(
        'div',
        'call',
        element(
          'div',
          '',
          element('code', '', method),
          element('span', 'quiet', ` ${film.files[film.code[at].file].name}:${film.code[at].line}`),
        ),
        chips(
          'variables',
          variables.map(([name, value]) => `${name} = ${value}`),
          '',
        ),
        chips('stack', operands, ''),
      ),
    );
    const heading = element('h3', '', badge(thread), ` ${film.threadNames[thread]}`);
    const card = element(
      'div',
      thread === mover ? 'thread mover' : 'thread',
      heading,
      element('p', thread === failed ? 'wrong' : 'quiet', status),
      chips('store buffer', buffer, 'buffer'),
      chips('window', window, 'buffer'),
      ...frames,
    );
    return coloured(card, thread);
  });
  byId('threads').replaceChildren(...cards);
}
