// Compares the final states of loop-free programs with those of herd7, which HERD7 names or PATH holds.

import { spawnSync } from 'node:child_process';
import { InputError, runLitmus } from '../../dist/src/index.js';
import { folderWith, hasProgram } from '../support/run.js';
import { Disagreement, expectOutcomes } from './agreement.js';
import { decide, outcomeText } from './executions.js';
import { Builder, loopFreeProgram, rewritten } from './generator.js';
import { litmusOf, parseState } from './litmus.js';
import { explore } from './product.js';
import { sourceOf } from './source.js';

const HERD7 = process.env.HERD7 ?? 'herd7';
const BATCH = 50;
const ODD_EVERY = 4;

/** herd7's RISC-V has no compare-and-swap. */
const withoutCas = (program) => rewritten(program, (one) => (one.op === 'cas' ? { ...one, op: 'swap' } : one));

/** A program as a test for each architecture, and now and then also as one with oddities. */
export function testsOf(seed, number) {
  const generated = loopFreeProgram(seed, number);
  return Object.entries({ arm: generated, riscv: withoutCas(generated) }).flatMap(([memory, program]) => {
    const test = (name, builder) => ({
      name,
      memory,
      program,
      isOdd: Boolean(builder),
      source: litmusOf(program, memory, name, builder),
    });
    const odd = number % ODD_EVERY === 0 ? [test(`odd-${memory}${number}`, new Builder(seed, number))] : [];
    return [test(`${memory}${number}`), ...odd];
  });
}

const outcomesOf = (program, lines) => new Set(lines.map((line) => outcomeText(program, parseState(program, line))));

export async function litmusOutcomes({ name, source, program }, reduce) {
  return outcomesOf(program, (await runLitmus({ file: `${name}.litmus`, source, reduce, workers: 1 })).outcomes);
}

/** The lines of herd7's final states, by test. */
function askHerd(tests) {
  const files = Object.fromEntries(tests.map(({ name, source }) => [`${name}.litmus`, source]));
  const options = { cwd: folderWith(files), encoding: 'utf8', maxBuffer: 1 << 28 };
  const { stdout, stderr } = spawnSync(HERD7, Object.keys(files), options);
  const reports = [...stdout.matchAll(/^Test (\S+).*\nStates.*\n((?:.*;\n)*)/gm)];
  if (reports.length < tests.length) throw new Error(`herd7 failed: ${stderr}`);
  return new Map(reports.map(([, name, states]) => [name, states.trim().split('\n')]));
}

/** docs/hardware.md has this departure: a comparison that will fail still holds back what its store would. */
function lacksForFailingCas({ memory, source }, found, expected) {
  const isShort = found.size < expected.size && [...found].every((outcome) => expected.has(outcome));
  return memory === 'arm' && isShort && /\bCAS/.test(source) && /\bCASL\b|\bDMB ST\b/.test(source);
}

/** Each gives a test's final states, or undefined if it has no opinion. */
const CONTESTANTS = {
  litmus: litmusOutcomes,
  harmony: async ({ program, memory, isOdd }, reduce) =>
    isOdd ? undefined : (await explore(program, { memory, reduce })).outcomes,
  oracle: ({ program, memory, isOdd }) => (isOdd ? undefined : decide(program, memory)?.outcomes),
};

/** Returns how many tests each contestant agreed on, and throws if any disagreed. */
export async function compareReorderingsWithHerd({ count, seed }) {
  if (!hasProgram(HERD7, '-version')) throw new Error('herd7 is missing: put it on PATH, or name it in HERD7');
  const agreed = {};
  const disagreements = [];
  for (let first = 0; first < count; first += BATCH) {
    const tests = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => testsOf(seed, first + i)).flat();
    const reports = askHerd(tests);
    for (const [i, test] of tests.entries()) {
      for (const [who, ask] of Object.entries(CONTESTANTS)) {
        const reduce = i % 3 > 0;
        try {
          const found = await ask(test, reduce);
          if (!found) continue;
          const expected = outcomesOf(test.program, reports.get(test.name));
          const departs = who !== 'oracle' && lacksForFailingCas(test, found, expected);
          if (!departs) expectOutcomes(found, expected, { reduce });
          const key = `${who} on ${test.memory}${test.isOdd ? ', with oddities' : ''}${departs ? ', but for a failing CAS' : ''}`;
          agreed[key] = (agreed[key] ?? 0) + 1;
        } catch (error) {
          if (!(error instanceof Disagreement || error instanceof InputError)) throw error;
          disagreements.push(
            `${who} on ${test.name}, ${error.message}\n${who === 'harmony' ? sourceOf(test.program) : test.source}`,
          );
        }
      }
    }
  }
  if (disagreements.length === 0) return agreed;
  const names = disagreements.map((text) => text.split(',')[0]).join(', ');
  const shortest = disagreements.sort((a, b) => a.length - b.length).slice(0, 3);
  throw new Error(
    `${names} disagree, and these agree: ${JSON.stringify(agreed)}. The shortest:\n\n${shortest.join('\n')}`,
  );
}
