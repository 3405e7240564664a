// The state graph of a small program, as Graphviz draws it.

import type { CheckResult } from '../checks/result.js';
import type { Run } from '../checks/run.js';
import type { StateNode } from '../checks/state-graph.js';
import { windowText } from '../trace/window.js';
import { printable, shorten } from './text.js';

const MAX_LABEL_WIDTH = 48;

/** Inside quotes, a backslash starts an escape of Graphviz and an ampersand an entity. */
const quoted = (text: string): string => printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');

function labelOf({ inspector, narrator, replayer }: Run, { configuration }: StateNode): string {
  const memory = Object.entries(inspector.memory(configuration.world)).map(([name, value]) => `${name} = ${value}`);
  const threads = configuration.bag.flatMap((context, position) =>
    context && position >= narrator.firstThread
      ? [
          `${narrator.label(position)} at line ${inspector.lineAt(replayer.pcOf(context)).line}`,
          ...windowText(inspector, context).map((item) => `    ${item}`),
        ]
      : [],
  );
  return [...memory, ...threads].map((line) => `${quoted(shorten(line, MAX_LABEL_WIDTH))}\\l`).join('');
}

export function stateGraphDot(run: Run, result: CheckResult, nodes: StateNode[]): string {
  const BAD = 'fillcolor="#ffd6d1", color="#b42318", penwidth=2';
  const lines = nodes.flatMap((node) => {
    const { isBad } = node;
    return [
      `s${node.number} [label="${labelOf(run, node)}"${isBad ? `, ${BAD}` : ''}${node.number === 0 ? ', peripheries=2' : ''}];`,
      ...[...node.edges.values()].map(
        ({ to, label }) =>
          `s${node.number} -> ${to ? `s${to.number}` : 'failure'} [label=" ${quoted(label)}"${to ? '' : ', color="#b42318"'}];`,
      ),
    ];
  });
  if (nodes.some(({ edges }) => [...edges.values()].some(({ to }) => !to)))
    lines.push(`failure [label="failure", shape=octagon, ${BAD}];`);
  return `digraph states {
  label="${quoted(result.program.file)}: ${result.verdict}"; labelloc=t; fontname="Helvetica";
  node [shape=box, style="filled,rounded", fillcolor=white, fontname="Helvetica", fontsize=10];
  edge [fontname="Helvetica", fontsize=9];
${lines.map((line) => `  ${line}`).join('\n')}
}
`;
}

export async function dotToSvg(dot: string): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(dot, { format: 'svg' });
}
