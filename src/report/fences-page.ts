// The page of `fences`: each barrier, and the execution that shows why it is needed.

import { checkRun } from '../checks/check.js';
import type { Barrier, FailedCheck, FencesResult, OrderedAccess } from '../checks/fences/result.js';
import type { TrialOptions } from '../checks/fences/trial.js';
import type { SearchOptions } from '../checks/options.js';
import { withRun } from '../checks/run.js';
import { codeOf, failureLines, fencesLines, headline, instructionOf, KEPT, placeOf, scopeLines } from './fences.js';
import { filmOf } from './film.js';
import { escaped, listing, page, paragraphs, playerFrame, text, toneOf } from './html.js';
import { render } from './text.js';

/** The search is made again, since a film needs the core in which its execution was found. */
async function counterexample(title: string, failure: FailedCheck, options?: TrialOptions): Promise<string> {
  const player =
    options &&
    (await withRun(options, async (run) => {
      const [{ trace, issue }, execution] = await checkRun(run, options);
      return trace && execution && playerFrame(title, issue, filmOf(run.narrator, execution, trace, issue));
    }));
  return `${player ?? ''}<pre>${escaped(render(failureLines(failure), false))}</pre>`;
}

const heading = (access: OrderedAccess): string =>
  `<h2>${text(placeOf(access))}</h2><pre>${text(codeOf(access))}</pre>${paragraphs([instructionOf(access)], 'quiet')}`;

export async function fencesPage(
  result: FencesResult,
  replays: Map<FailedCheck, TrialOptions>,
  limits: SearchOptions = {},
): Promise<string> {
  const { verdict, barriers, relaxed, kept, holdsFor, files, failsUnder } = result;
  const shown = async (summary: string, failure: FailedCheck, attributes = ''): Promise<string> => {
    const replay = replays.get(failure);
    return `<details${attributes}><summary>${text(summary)}</summary>${await counterexample(summary, failure, replay && { ...replay, ...limits })}</details>`;
  };
  const barrierPanel = async (barrier: Barrier): Promise<string> =>
    heading(barrier) + paragraphs([barrier.reason]) + (await shown('Step through that execution', barrier.without));
  const panels: string[] = [];
  for (const barrier of barriers) panels.push(await barrierPanel(barrier));
  for (const access of relaxed) panels.push(heading(access) + paragraphs(['It needs no order.']));
  for (const access of kept) panels.push(heading(access) + paragraphs([KEPT.replace(/:$/, '.')]));
  for (const file of files)
    panels.push(`<h2>${text(file.file)}, with its barriers</h2><pre>${listing(file.text)}</pre>`);
  if (failsUnder) panels.push(await shown('The counterexample', result, ' open'));
  if (verdict === 'incomplete')
    panels.push(paragraphs(render(fencesLines(result).slice(1), false).trimEnd().split('\n')));
  const notes = [
    ...(holdsFor ? scopeLines(holdsFor, result) : []),
    ...result.warnings.map(({ message }) => `Warning: ${message}.`),
  ];
  const header = `<h1 class="${toneOf(verdict)}">${text(headline(result))}</h1>${paragraphs(notes, 'quiet')}`;
  const main = panels.map((panel) => `<section class="panel">${panel}</section>`).join('\n');
  return page(headline(result), header, main, { name: 'frames.js', data: null });
}
