// The pane of results. It frames the pages that `--html` writes, so the trace viewer is the command's own.

import { byId, element } from '../../report/page/dom.js';
import type { Mark, Outcome } from '../messages.js';

/** A pane is narrower than the window that those pages are laid out for. */
const FRAME_STYLE = `
  body { display: flow-root; max-width: none }
  h1 { font-size: 20px }
  header .quiet { font-size: 14px }
  .issue { font-size: 15px }
  pre { overflow-x: auto }
  .figures { order: -1; font-size: 13px }
  .figures th, .figures td { padding-inline: 6px }
  #charts { grid-template-columns: repeat(auto-fit, minmax(min(280px, 100%), 1fr)) }
  .listing { height: auto; max-height: 260px }
  @media (max-width: 900px) {
    .machine > :nth-child(2) { order: 1; grid-column: 1 / -1 }
    #instructions { max-height: 140px }
  }
  @media (min-width: 600px) and (max-width: 900px) {
    .machine { grid-template-columns: minmax(0, 3fr) minmax(0, 2fr) }
    #position { flex-basis: auto }
  }`;

const LABELS: Record<Mark['kind'], string> = { error: 'Error', warning: 'Warning', failure: 'Fails', note: 'Note' };

/** `goTo` is given for a mark in the editor's own text. */
export function markItem(mark: Mark, goTo?: () => void): HTMLElement {
  const { kind, file, line, message, hint } = mark;
  const place = line !== undefined && (goTo ? element('button', 'link', `line ${line}`) : `${file}:${line}`);
  if (goTo && place instanceof HTMLElement) place.addEventListener('click', goTo);
  const label = element('b', '', LABELS[kind], place && ' at ', place, ': ');
  return element('li', kind, label, message, hint && element('span', 'hint', hint));
}

/** Also for the viewers that a page has in frames of its own. */
function dress(page: Document, onKey: (event: KeyboardEvent) => void): void {
  page.head.append(element('style', '', FRAME_STYLE));
  page.addEventListener('keydown', onKey);
  for (const inner of page.querySelectorAll('iframe'))
    inner.addEventListener('load', () => inner.contentDocument && dress(inner.contentDocument, onKey));
}

function adopt(frame: HTMLIFrameElement, onKey: (event: KeyboardEvent) => void): void {
  const page = frame.contentDocument;
  if (!page) return;
  dress(page, onKey);
  page.body.style.padding = '2px';
  const fit = (): void => {
    frame.style.height = `${page.body.offsetHeight + 1}px`;
  };
  fit();
  // Firefox tells only an observer of the frame's own.
  new (page.defaultView ?? window).ResizeObserver(fit).observe(page.body);
  // A frame has its parent's address, so a link within the page would load the playground into it.
  for (const link of page.querySelectorAll('a[href^="#"]'))
    link.addEventListener('click', (event) => {
      event.preventDefault();
      fit();
      page.getElementById(link.getAttribute('href')?.slice(1) ?? '')?.scrollIntoView();
    });
}

export class Results {
  private readonly pane = byId('results');
  private clock?: ReturnType<typeof setInterval>;
  private progress = '';

  constructor(private readonly onKey: (event: KeyboardEvent) => void) {
    // The viewer says that the arrow keys step, and after a run the focus is still on the button.
    byId('actions').addEventListener('keydown', ({ key, altKey, metaKey }) => {
      const page = this.pane.querySelector('iframe')?.contentDocument;
      if (/^Arrow(?:Left|Right)$/.test(key))
        page?.dispatchEvent(new KeyboardEvent('keydown', { key, altKey, metaKey }));
    });
  }

  clear(): void {
    this.enter('idle', '');
  }

  begin(): void {
    this.enter('running', 'Running …');
    this.progress = '';
    const started = performance.now();
    this.clock = setInterval(() => {
      const seconds = `${((performance.now() - started) / 1000).toFixed(1)} s`;
      byId('progress').textContent = [seconds, this.progress].filter(Boolean).join(' · ');
    }, 100);
  }

  report(text: string): void {
    this.progress = text;
  }

  show({ summary, page, fenced }: Outcome, notes: HTMLElement[]): void {
    this.enter('done', summary);
    byId('notes').append(...notes);
    byId('take').hidden = fenced === undefined;
    if (page === undefined) this.bringIntoView();
    else this.frame(page, summary);
  }

  private frame(page: string, summary: string): void {
    const frame = Object.assign(document.createElement('iframe'), { title: `Result: ${summary}`, srcdoc: page });
    frame.addEventListener('load', () => {
      adopt(frame, this.onKey);
      this.bringIntoView();
    });
    byId('report').append(frame);
  }

  setOutdated(isOutdated: boolean): void {
    this.pane.classList.toggle('outdated', isOutdated && this.pane.dataset.state === 'done');
  }

  /** On a narrow screen the result lies below the editor. */
  private bringIntoView(): void {
    if (byId('status').getBoundingClientRect().top > innerHeight * 0.7) byId('actions').scrollIntoView();
  }

  private enter(state: 'idle' | 'running' | 'done', status: string): void {
    clearInterval(this.clock);
    const [run, stop] = [byId('run'), byId('stop')] as HTMLButtonElement[];
    const hadFocus =
      [stop, byId('take')].some((one) => one === document.activeElement) ||
      byId('outcome').contains(document.activeElement);
    run.ariaDisabled = `${state === 'running'}`;
    stop.disabled = state !== 'running';
    if (hadFocus) run.focus({ preventScroll: true });
    this.pane.dataset.state = state;
    this.setOutdated(false);
    byId('status').textContent = status;
    byId('take').hidden = true;
    for (const id of ['progress', 'notes', 'report']) byId(id).replaceChildren();
  }
}
