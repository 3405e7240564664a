// Compares the outcomes of generated tests with those of herd7, which HERD7 names or PATH holds.

import { spawnSync } from 'node:child_process';
import { InputError, runLitmus } from '../../../dist/src/index.js';
import { herdLines } from '../../../dist/src/report/herd.js';
import { folderWith, hasProgram } from '../../support/run.js';

export const HERD7 = process.env.HERD7 ?? 'herd7';
export const hasHerd = () => hasProgram(HERD7, '-version');
const BATCH = 100;

/**
 * herd7 leaves the load and the store of `xchg` and `cmpxchg` unordered, so that a load can see what follows from its own
 * instruction's store. No processor does that. This is its default model, with the one order added.
 */
const orderedExchanges = (model) => `include "${model}"\nacyclic ([R]; same-instance; [W]) | po-loc | rf | co | fr\n`;

/**
 * A report's kind, set of states, verdict and hash. herd7 counts executions, rewrites the condition, and can list
 * a state twice if it differs in bits that are not printed.
 */
function comparable(lines) {
  const observation = lines.find((line) => line.startsWith('Observation'));
  const end = lines.indexOf('Witnesses') - 1;
  const verdict = [lines[end].replace('Loop ', ''), observation.split(' ')[2]];
  const hash = lines.find((line) => line.startsWith('Hash='));
  return [lines[0], ...new Set(lines.slice(2, end).sort()), ...verdict, hash].join('\n');
}

/** herd7's report on each test that it accepts, by name. */
function askHerd(tests, model) {
  const files = Object.fromEntries(tests.map(({ name, source }) => [`${name}.litmus`, source]));
  const cwd = folderWith({ ...files, 'model.cat': model ?? '' });
  // No generated loop needs more than two rounds, and a third would take herd7 minutes.
  const flags = ['-unroll', '1', ...(model ? ['-model', 'model.cat'] : [])];
  const reports = new Map();
  for (let left = Object.keys(files); left.length > 0; ) {
    const { status, stdout, stderr } = spawnSync(HERD7, [...flags, ...left], {
      cwd,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    for (const [report, name] of stdout.matchAll(/^Test (\S+)[\s\S]*?^Hash=.*/gm))
      reports.set(name, comparable(report.split('\n')));
    if (status === 0) break;
    // Some errors end the whole run.
    const fatal = left.indexOf(/Fatal: File "(.*?)"/.exec(stderr)?.[1]);
    if (fatal < 0) throw new Error(`herd7 failed: ${stderr}`);
    left = left.slice(fatal + 1);
  }
  return reports;
}

function askWithOrderedExchanges(test) {
  const model = orderedExchanges(test.source.startsWith('X86_64') ? 'x86tso-mixed.cat' : 'x86tso.cat');
  return askHerd([test], model).get(test.name);
}

async function askInterlock({ name, source }, reduce) {
  try {
    return { report: comparable(herdLines(await runLitmus({ file: `${name}.litmus`, source, reduce, workers: 1 }))) };
  } catch (error) {
    if (!(error instanceof InputError)) throw new Error(`${error.stack}\n${source}`);
    return { reason: error.message.replace(/'.*'|\d+:\w+/g, '…').split(/[:,]/)[0] };
  }
}

/** Goes on until both tools have accepted `count` tests of a series, and throws if they disagree on any. */
export async function compareWithHerd(generateTests, { count, seed }) {
  if (!hasHerd()) throw new Error('herd7 is missing: put it on PATH, or name it in HERD7');
  const tally = {
    agreed: 0,
    agreedWithOrderedExchanges: 0,
    refusedByBoth: 0,
    refusedByHerd: 0,
    refusedByInterlock: {},
  };
  const disagreements = [];
  const series = generateTests(seed);
  for (let compared = 0; compared < count; ) {
    const tests = Array.from({ length: Math.min(BATCH, count - compared) }, () => series.next().value);
    const reports = askHerd(tests);
    for (const [i, test] of tests.entries()) {
      const [expected, { report, reason }] = [reports.get(test.name), await askInterlock(test, i % 4 > 0)];
      if (!expected) tally[report ? 'refusedByHerd' : 'refusedByBoth']++;
      else if (!report) tally.refusedByInterlock[reason] = (tally.refusedByInterlock[reason] ?? 0) + 1;
      else if (report === expected) tally.agreed++;
      else if (report === askWithOrderedExchanges(test)) tally.agreedWithOrderedExchanges++;
      else disagreements.push(`${test.source}\nherd7: ${expected}\n\nInterlock: ${report}`);
      if (expected && report) compared++;
    }
  }
  if (disagreements.length > 0) {
    const shortest = disagreements.sort((a, b) => a.length - b.length).slice(0, 3);
    throw new Error(`${disagreements.length} of ${count} tests disagree. The shortest:\n\n${shortest.join('\n\n')}`);
  }
  return tally;
}
