// The state graph of a small program, as Graphviz draws it.

import type { CheckResult } from '../checks/result.js';
import type { Run } from '../checks/run.js';
import type { StateEdge, StateNode } from '../checks/state-graph.js';
import type { Configuration } from '../engine/loading/machine.js';
import { baseName } from '../frontend/common/file-names.js';
import { windowText } from '../trace/window.js';
import { withoutInsides } from './story.js';
import { printable, shorten } from './text.js';

const MAX_LABEL_WIDTH = 60;
const MAX_EDGE_EVENTS = 4;

/** Inside quotes, a backslash starts an escape of Graphviz and an ampersand an entity. */
const quoted = (text: string): string => printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');

const leftAligned = (lines: string[]): string =>
  lines.map((line) => `${quoted(shorten(line, MAX_LABEL_WIDTH))}\\l`).join('');

/** `isDetailed` adds what only the machine sees: addresses, operands, and the variables of folded calls. */
function threadLines(
  { inspector, narrator }: Run,
  configuration: Configuration,
  position: number,
  isDetailed: boolean,
): string[] {
  const context = configuration.bag[position];
  const next = inspector.pending(configuration, position);
  if (!next) return [];
  if (inspector.replayer.pcOf(context) === inspector.program.main.start)
    return [`${narrator.label(position)} at the start of ${baseName(inspector.mainFile)}`];
  const format = (value: number): string => inspector.formatter.format(value);
  const frames = inspector.frames(context);
  const variables = frames
    .filter(({ pc }) => isDetailed || !inspector.isFolded(pc))
    .flatMap((frame) => frame.variables.map(([name, value]) => `${name} = ${format(value)}`));
  const listed = (name: string, items: string[]): string[] => (items.length > 0 ? [name + items.join(', ')] : []);
  const details = [
    ...listed('in ', next.inside ? [next.inside.call] : []),
    next.text,
    ...listed('', isDetailed ? variables : [...new Set(variables)]),
    ...listed('pc ', isDetailed ? frames.map(({ pc }) => `${pc}`) : []),
    ...listed('stack: ', isDetailed ? frames.flatMap(({ operands }) => operands.map(format)) : []),
    ...listed('store buffer: ', inspector.bufferText(context)),
    ...windowText(inspector, context),
  ];
  return [
    `${narrator.label(position)} at ${baseName(next.file)}:${next.line}`,
    ...details.map((line) => `    ${line}`),
  ];
}

/** States that would look the same show more of the threads in which they differ. Their numbers settle the rest. */
function nodeLabels(run: Run, nodes: StateNode[]): string[] {
  const describe = ({ configuration }: StateNode, twins: StateNode[]): string =>
    leftAligned([
      ...Object.entries(run.inspector.memory(configuration.world)).map(([name, value]) => `${name} = ${value}`),
      ...configuration.bag.flatMap((context, position) => {
        const differs = twins.some((twin) => twin.configuration.bag[position] !== context);
        return position < run.narrator.firstThread ? [] : threadLines(run, configuration, position, differs);
      }),
    ]);
  const plain = nodes.map((node) => describe(node, []));
  return nodes.map((node, i) => {
    const twins = nodes.filter((_, other) => plain[other] === plain[i]);
    return `state ${node.number}\\n${twins.length > 1 ? describe(node, twins) : plain[i]}`;
  });
}

function edgeLabel({ narrator }: Run, { to, position, events }: StateEdge): string {
  const texts = withoutInsides(events).map(({ text }) => text);
  const left = texts.length - MAX_EDGE_EVENTS + 1;
  const shown = left > 1 ? [...texts.slice(0, MAX_EDGE_EVENTS - 1), `and ${left} more`] : texts;
  const [first = 'computes', ...rest] = to ? shown : [...shown, 'fails'];
  return leftAligned([` ${narrator.label(position)}: ${first}`, ...rest.map((text) => `   ${text}`)]);
}

export function stateGraphDot(run: Run, result: CheckResult, nodes: StateNode[]): string {
  const labels = nodeLabels(run, nodes);
  const BAD = 'fillcolor="#ffd6d1", color="#b42318", penwidth=2';
  const lines = nodes.flatMap((node, i) => {
    const { isBad } = node;
    return [
      `s${node.number} [label="${labels[i]}"${isBad ? `, ${BAD}` : ''}${node.number === 0 ? ', peripheries=2' : ''}];`,
      ...[...node.edges.values()].map(
        (edge) =>
          `s${node.number} -> ${edge.to ? `s${edge.to.number}` : 'failure'} [label="${edgeLabel(run, edge)}"${edge.to ? '' : ', color="#b42318"'}];`,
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
