// The state graph of a small program, as Graphviz draws it.

import { Finding, ListName } from '../../isa/protocol.js';
import type { CheckResult } from '../checks/result.js';
import type { Run } from '../checks/run.js';
import type { StateKey } from '../engine/core/exports.js';
import type { Configuration } from '../engine/loading/load.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { count } from '../frontend/common/numbers.js';
import { printable, shorten } from './text.js';

const MAX_DRAWN_STATES = 400;
const MAX_LABEL_WIDTH = 48;

interface Node {
  configuration: Configuration;
  level: number;
  edges: Map<string, { to?: Node; label: string }>;
  isBad: boolean;
  number: number;
}

/** Inside quotes, a backslash starts an escape of Graphviz and an ampersand an entity. */
const quoted = (text: string): string => printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');

function witnesses({ machine: { core } }: Run): Set<StateKey> {
  // The findings from `BusyWait` on do not list bad states.
  const findings = Array.from({ length: Finding.BusyWait }, (_, finding) => ListName.FirstFinding + finding);
  return new Set(
    findings.flatMap((list) =>
      Array.from({ length: core.wasm.listLength(list) }, (_, i) => core.wasm.listItem(list, i)),
    ),
  );
}

/** Walks the levels that the search expanded, with threads under the names that a trace would give them. */
function walk(run: Run, result: CheckResult): Node[] {
  const { replayer, narrator, machine } = run;
  const bad = witnesses(run);
  const isBusy = (configuration: Configuration): boolean =>
    result.verdict === 'busy-waiting' && replayer.busyWaiter(configuration) >= 0;
  const nodes = new Map<StateKey, Node>();
  const nodeFor = (configuration: Configuration, level: number): Node => {
    const key = replayer.keyOf(configuration);
    const node = nodes.get(key) ?? {
      configuration,
      level,
      edges: new Map(),
      isBad: bad.has(key) || isBusy(configuration),
      number: nodes.size,
    };
    nodes.set(key, node);
    return node;
  };
  nodeFor(machine.initial, 0);
  for (const node of nodes.values()) {
    if (node.level >= run.search.depth) continue;
    for (const position of replayer.searchMovers(node.configuration)) {
      for (const { after } of replayer.stepsOf(node.configuration, position)) {
        const to = after && nodeFor(after, node.level + 1);
        node.edges.set(`${position} ${to?.number}`, { to, label: narrator.label(position) });
      }
    }
  }
  return [...nodes.values()];
}

/** Adds the states from which no execution ends well. */
function markDoomed(run: Run, nodes: Node[]): void {
  const good = new Set(nodes.filter((node) => run.replayer.hasEnded(node.configuration) && !node.isBad));
  for (let size = -1; size !== good.size; ) {
    size = good.size;
    for (const node of nodes) if ([...node.edges.values()].some(({ to }) => to && good.has(to))) good.add(node);
  }
  for (const node of nodes) node.isBad ||= !good.has(node);
}

function labelOf({ inspector, narrator, replayer }: Run, { configuration }: Node): string {
  const memory = Object.entries(inspector.memory(configuration.world)).map(([name, value]) => `${name} = ${value}`);
  const threads = configuration.bag.flatMap((context, position) =>
    context && position >= narrator.firstThread
      ? `${narrator.label(position)} at line ${inspector.lineAt(replayer.pcOf(context)).line}`
      : [],
  );
  return [...memory, ...threads].map((line) => `${quoted(shorten(line, MAX_LABEL_WIDTH))}\\l`).join('');
}

export function stateGraphDot(run: Run, result: CheckResult, cycle: Configuration[]): string {
  if (result.verdict === 'incomplete' || result.states > MAX_DRAWN_STATES) {
    const size =
      result.verdict === 'incomplete' ? 'the search was cut short' : `the program has ${count(result.states)} states`;
    const hint = 'Make it smaller with -c, or try --reduce.';
    throw new InputError(
      'limit',
      `no graph is drawn: ${size}, and more than ${MAX_DRAWN_STATES} cannot be read`,
      undefined,
      hint,
    );
  }
  const nodes = walk(run, result);
  if (result.verdict === 'non-terminating' && run.search.isComplete && !run.options.blocking) markDoomed(run, nodes);
  const inCycle = new Set(cycle.map((configuration) => run.replayer.keyOf(configuration)));
  const BAD = 'fillcolor="#ffd6d1", color="#b42318", penwidth=2';
  const lines = nodes.flatMap((node) => {
    const isBad = node.isBad || inCycle.has(run.replayer.keyOf(node.configuration));
    return [
      `s${node.number} [label="${labelOf(run, node)}"${isBad ? `, ${BAD}` : ''}${node.number === 0 ? ', peripheries=2' : ''}];`,
      ...[...node.edges.values()].map(
        ({ to, label }) =>
          `s${node.number} -> ${to ? `s${to.number}` : 'failure'} [label=" ${label}"${to ? '' : ', color="#b42318"'}];`,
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
