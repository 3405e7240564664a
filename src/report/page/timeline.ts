// A lane for each thread, and a block for each move.

import type { Film, Frame } from './data.js';
import { byId, colourOf, element, reveal } from './dom.js';

/** The letter on a move is that of its most telling event. */
const LETTERS: [kind: string, letter: string][] = [
  ['store', 'W'],
  ['delete', 'W'],
  ['buffer', 'B'],
  ['drain', 'D'],
  ['print', 'P'],
  ['load', 'R'],
  ['choose', '?'],
  ['interrupt', 'I'],
];

const legendOf = ({ hasWindows }: Film): string =>
  hasWindows
    ? 'R reads, W writes, ? chooses, P prints. A step in a ring overtakes an earlier access of its thread.'
    : 'R reads, W writes, B buffers a store, D drains one, ? chooses, P prints.';

export class Timeline {
  private readonly blocks: HTMLElement[];
  private current?: HTMLElement;

  constructor(film: Film, moves: Frame[][], goTo: (move: number) => void) {
    byId('letters').textContent = `${legendOf(film)} The arrow keys step.`;
    const grid = byId('timeline');
    const place = (node: HTMLElement, thread: number, column: string): HTMLElement => {
      node.style.gridArea = `${thread + 1} / ${column}`;
      node.style.setProperty('--colour', colourOf(thread));
      grid.append(node);
      return node;
    };
    grid.style.gridTemplateColumns = `max-content repeat(${moves.length}, var(--block)) 1fr`;
    film.threadNames.forEach((name, thread) => {
      place(element('div', 'lane'), thread, `2 / auto / span ${moves.length + 1}`);
      place(element('div', 'lane-name', element('b', '', `T${thread}`), element('span', '', ` ${name}`)), thread, '1');
    });
    if (film.cycleStart !== undefined) {
      const cycle = element('div', 'cycle', element('span', '', '↻ repeats for ever'));
      cycle.style.gridArea = `1 / ${film.cycleStart + 2} / span ${film.threadNames.length + 1} / ${moves.length + 2}`;
      grid.append(cycle);
    }
    this.blocks = moves.map((frames, move) => {
      const events = frames.flatMap((frame) => frame.events);
      const fails = move === moves.length - 1 && film.failure?.thread !== undefined;
      const letter = LETTERS.find(([kind]) => events.some((event) => event.kind === kind))?.[1] ?? '·';
      const block = element(
        'button',
        fails || events.some(({ isStale }) => isStale) ? 'block bad' : 'block',
        fails ? '✕' : letter,
      );
      if (events.some(({ kind }) => kind === 'overtake')) block.classList.add('early');
      block.title = `Step ${move + 1}${events
        .slice(0, 8)
        .map(({ text }) => `\n${text}`)
        .join('')}`;
      block.tabIndex = -1;
      block.addEventListener('click', () => goTo(move));
      return place(block, frames[0].thread, `${move + 2}`);
    });
  }

  show(move: number): void {
    this.current?.removeAttribute('aria-current');
    this.current = this.blocks[move];
    this.current?.setAttribute('aria-current', 'step');
    for (const [i, block] of this.blocks.entries()) block.classList.toggle('future', i > move);
    const grid = byId('timeline');
    reveal(grid, this.current);
    const left = this.current?.offsetLeft ?? 0;
    const names = (grid.querySelector('.lane-name') as HTMLElement).offsetWidth;
    if (left < grid.scrollLeft + names || left > grid.scrollLeft + grid.clientWidth - 40)
      grid.scrollLeft = left - (grid.clientWidth + names) / 2;
  }
}
