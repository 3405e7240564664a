// Self-contained pages. Their scripts and style are in `page/`.

import type { ImplementsResult } from '../checks/proofs/implements.js';
import type { CheckResult, Verdict } from '../checks/result.js';
import type { Run } from '../checks/run.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { readAsset } from '../platform/assets.js';
import type { Execution } from '../trace/narrator.js';
import type { Issue } from '../trace/trace.js';
import { filmOf } from './film.js';
import type { Film } from './page/data.js';
import { printable, render } from './text.js';
import { checkLines, HEADINGS, implementsLines } from './verdict.js';

export const escaped = (content: string): string =>
  content.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
export const text = (content: string): string => escaped(printable(content));
/** A file's text, with its tabs and line ends. */
export const listing = (content: string): string => content.replace(/^\uFEFF/, '').replace(/[^\t\r\n]+/g, text);
export const paragraphs = (lines: string[], className = ''): string =>
  lines.map((line) => `<p class="${className}">${text(line)}</p>`).join('\n');
const asset = (name: string): string => new TextDecoder().decode(readAsset('page', name));

export function page(title: string, header: string, main: string, script?: { name: string; data: unknown }): string {
  const scripts = script
    ? `<script type="application/json" id="data">${JSON.stringify(script.data).replaceAll('<', '\\u003c')}</script>\n<script>${asset(script.name)}</script>`
    : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>${text(title)}</title>
<style>${asset('page.css')}</style>
</head>
<body>
<header>${header}</header>
<main>${main}</main>
${scripts}
</body>
</html>
`;
}

const PLAYER = `
<section class="panel">
  <div class="controls">
    <button id="first" title="Home">Start</button>
    <button id="back" title="Left arrow">← Step</button>
    <button id="forward" title="Right arrow">Step →</button>
    <button id="last" title="End">End</button>
    <button id="instruction-back" title="Up arrow">↑ Instruction</button>
    <button id="instruction-forward" title="Down arrow">Instruction ↓</button>
    <span id="position"></span>
  </div>
  <div id="timeline"></div>
  <p id="letters" class="quiet letters"></p>
  <div id="story" aria-live="polite"></div>
</section>
<div class="machine">
  <section class="panel"><h2 id="file"></h2><div id="source" class="listing"></div></section>
  <section class="panel"><h2>Machine instructions</h2><div id="instructions" class="listing"></div></section>
  <section class="panel"><h2>Shared memory</h2><div id="memory"></div></section>
</div>
<div id="threads"></div>`;

/** What follows an issue's sentence. */
const remarksOn = (issue?: Issue): string =>
  paragraphs(
    [...(issue?.calls ? [`in ${issue.calls.join(' > ')}`] : []), ...(issue?.hint?.split('\n') ?? [])],
    'quiet',
  );

/** The page of a counterexample, in a frame that `page/frames.ts` starts. */
export function playerFrame(title: string, issue: Issue | undefined, film: Film): string {
  const header = paragraphs(issue ? [issue.message] : [], 'issue') + remarksOn(issue);
  const player = page(title, header, PLAYER, { name: 'trace.js', data: film });
  return `<iframe title="${text(title)}" data-page="${escaped(player)}"></iframe>`;
}

export const toneOf = (verdict: Verdict): string =>
  verdict === 'ok' ? 'right' : verdict === 'incomplete' ? 'unsure' : 'wrong';

export function checkPage(run: Run, result: CheckResult | ImplementsResult, execution?: Execution): string {
  const { verdict, issue, trace, program, states, reduced } = result;
  const isService = 'safety' in result;
  const bounded = hasWindow(program.memory) ? 'windows' : 'buffers';
  const facts = [
    isService ? `${program.file} against the service ${program.service}` : program.file,
    ...(isService ? [`safety ${result.safety}`, `progress ${result.progress}`] : []),
    `${states} ${reduced ? 'reduced ' : ''}${states === 1 ? 'state' : 'states'}`,
    `${program.memory.toUpperCase()} memory${result.bufferBoundReached ? `, with ${bounded} of ${program.bufferSize} that filled up` : ''}`,
  ];
  const sentence = issue ? [`${issue.file === undefined ? '' : `${issue.file}:${issue.line}: `}${issue.message}`] : [];
  const header = `<h1 class="${toneOf(verdict)}">${HEADINGS[verdict]}</h1>${paragraphs([facts.join(' · ')], 'quiet')}${paragraphs(sentence, 'issue')}${remarksOn(issue)}`;
  const title = `${HEADINGS[verdict]}: ${program.file}`;
  if (execution && trace)
    return page(title, header, PLAYER, {
      name: 'trace.js',
      data: filmOf(run.narrator, execution, trace, issue),
    });
  const report = render(isService ? implementsLines(result) : checkLines(result), false);
  return page(title, header, `<section class="panel">${paragraphs(report.trimEnd().split('\n'))}</section>`);
}
