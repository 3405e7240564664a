// The script of the page for a counterexample.

import type { Film, Frame } from './data.js';
import { byId, element, pageData } from './dom.js';
import { badge, sceneAfter, showCode, showMemory, showThreads } from './panels.js';
import { Timeline } from './timeline.js';

const MAX_EVENTS = 12;

const film = pageData<Film>();
const { frames } = film;
const last = frames.length - 1;
const moves: Frame[][] = [];
/** For each move, its last frame. */
const moveEnds: number[] = [];
for (const [index, frame] of frames.entries()) {
  if (frame.move < 0) continue;
  moves[frame.move] ??= [];
  moves[frame.move].push(frame);
  moveEnds[frame.move] = index;
}

let position = 0;

function narrate(shown: Frame[], isWholeMove: boolean): void {
  const { move, thread, pc } = frames[position];
  const inCycle = film.cycleStart !== undefined && move >= film.cycleStart;
  byId('position').textContent =
    move < 0
      ? `Start, of ${moves.length} steps`
      : `Step ${move + 1} of ${moves.length}${inCycle ? ', in the cycle' : ''}`;
  const events = shown.flatMap((frame) => frame.events);
  const items = events
    .slice(-MAX_EVENTS)
    .map(({ kind, text, isStale }) => element('li', isStale || kind === 'overtake' ? 'wrong' : '', text));
  if (events.length > MAX_EVENTS) items.unshift(element('li', 'quiet', `${events.length - MAX_EVENTS} earlier events`));
  if (!isWholeMove && pc !== undefined)
    items.unshift(element('li', '', 'executes ', element('code', '', film.code[pc].text)));
  if (position === last && film.failure?.thread !== undefined) items.push(element('li', 'wrong', 'fails'));
  if (items.length === 0)
    items.push(
      element('li', 'quiet', move < 0 ? 'is about to initialise the program' : 'computes, and touches nothing shared'),
    );
  byId('story').replaceChildren(
    element('b', '', badge(thread), ` ${film.threadNames[thread]}`),
    element('ul', '', ...items),
    ...events.flatMap(({ text, cures }) =>
      cures?.length ? element('p', 'quiet cures', `It ${text}. To keep them in order: ${cures.join(', or ')}.`) : [],
    ),
  );
}

/** Shows a frame, with the changes of its whole move or of its one instruction. */
function show(index: number, isWholeMove: boolean): void {
  position = Math.max(0, Math.min(last, index));
  const { move, thread } = frames[position];
  const first = isWholeMove && move >= 0 ? (moveEnds[move - 1] ?? 0) + 1 : position;
  const shown = frames.slice(first, position + 1);
  const scene = sceneAfter(frames.slice(0, position + 1));
  timeline.show(move);
  narrate(shown, isWholeMove);
  showCode(film, scene, shown, position === last);
  showMemory(sceneAfter(frames.slice(0, first)), scene);
  showThreads(film, scene, thread, position === last ? film.failure?.thread : undefined);
}

const showMove = (move: number): void => show(move < 0 ? 0 : moveEnds[move], true);
const timeline = new Timeline(film, moves, showMove);

/** After the last step of a lasso comes the first of its cycle. */
function nextMove(): number {
  const { move } = frames[position];
  if (position === last) return film.cycleStart ?? move;
  return move < 0 || position === moveEnds[move] ? move + 1 : move;
}

const ACTIONS: [button: string, key: string, action: () => void][] = [
  ['first', 'Home', () => showMove(-1)],
  ['back', 'ArrowLeft', () => showMove(frames[position].move - 1)],
  ['forward', 'ArrowRight', () => showMove(nextMove())],
  ['last', 'End', () => showMove(moves.length - 1)],
  ['instruction-back', 'ArrowUp', () => show(position - 1, false)],
  ['instruction-forward', 'ArrowDown', () => show(position + 1, false)],
];

for (const [button, , action] of ACTIONS) byId(button).addEventListener('click', action);
document.addEventListener('keydown', (event) => {
  const action = ACTIONS.find(([, key]) => key === event.key)?.[2];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
showMove(moves.length - 1);
