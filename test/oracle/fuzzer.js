// Damages valid inputs of every kind that Interlock reads. Each must end in a diagnostic or a result.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readHfa } from '../../dist/src/checks/behavior/hfa.js';
import { withMachine } from '../../dist/src/checks/run.js';
import { seededRandom } from '../../dist/src/checks/simulate/random.js';
import { optionsFor, readSavedTrace } from '../../dist/src/commands/stepper/saved-trace.js';
import { Stepper } from '../../dist/src/commands/stepper/stepper.js';
import { parserFor } from '../../dist/src/compiler/compile.js';
import { parseJson } from '../../dist/src/frontend/common/read.js';
import { Source } from '../../dist/src/frontend/common/source.js';
import { check, InputError, runLitmus } from '../../dist/src/index.js';
import { render } from '../../dist/src/report/text.js';
import { checkLines } from '../../dist/src/report/verdict.js';
import { ROOT } from '../support/run.js';
import { watch } from './fuzzer-watchdog.js';

const LIMITS = { workers: 1, maxStates: 60, timeout: 1 };
const SPLINTERS = [
  ...'( ) [ ] { } , : ; . .. -> ~> => == = += ! ? ^ & @ # (* *) " \' \\ | / - * ** << 0 1 -1 99999999999999999999 0x 1000000'.split(
    ' ',
  ),
  ...'None True null def if else for in when exists let var const lambda end spawn stop go save trap choose atomically'.split(
    ' ',
  ),
  ...'import assert print del dict{ this result _ __proto__ constructor countLabel atLabel on lock forall not %rax $1 P9'.split(
    ' ',
  ),
  ...['\n', '\n    ', '\t', '\u00a0', '\u2013', '\u201c', '\0', '\x1b', '\ud800', 'é', '𝑥'],
];

const filesIn = (folder, extension) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => readFileSync(join(ROOT, folder, file), 'utf8').replace(/^#.*\n/gm, ''));

function mutate(text, random) {
  const pieces = text.match(/\w+|\s+|[\s\S]/g) ?? [];
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const at = random(pieces.length + 1);
    const other = random(pieces.length + 1);
    const splinter = SPLINTERS[random(SPLINTERS.length)];
    const changes = [
      () => pieces.splice(at, 1),
      () => pieces.splice(at, 0, splinter),
      () => pieces.splice(at, 1, splinter),
      () => pieces.splice(at, 1, pieces[other] ?? ''),
      () => pieces.splice(at, 0, ...pieces.slice(other, other + random(12))),
      () => pieces.splice(at, random(40)),
    ];
    changes[random(changes.length)]();
  }
  return pieces.join('');
}

async function runProgram(dialect, file, source, options) {
  // Most damage shows in the parser, which is much cheaper to run alone.
  parserFor(dialect, new Source(file, source)).program();
  render(checkLines(await check({ file, source, ...LIMITS, ...options })), false);
}

function replay(text) {
  const { program, moves } = readSavedTrace(new Source('trace.json', text));
  const options = optionsFor({ ...program, file: program.file.replace('examples', join(ROOT, 'examples')) });
  return withMachine({ ...options, reduce: false }, (machine) =>
    new Stepper(machine, program.file, moves).execute('run'),
  );
}

function targets() {
  const constant = (dialect, file, source) => (text) => {
    parserFor(dialect, new Source('-c', text)).wholeExpression();
    return runProgram(dialect, file, source, { constants: { N: text } });
  };
  const harmonyValues = [
    '{ 1 .. 3 } | { "a", (1, [ .b, ]) }',
    '{ .k: -2 ** 3 } if 1 < 2 <= 3 else None',
    'lambda x: x end',
    'len str sorted [ 2, 1 ] * 3',
  ];
  return {
    cxl: [
      filesIn('examples', '.cxl').concat(filesIn('src/stdlib', '.cxl')),
      (text) => runProgram('cxl', 'fuzz.cxl', text),
    ],
    harmony: [
      filesIn('examples', '.hny').concat(filesIn('src/stdlib', '.hny')),
      (text) => runProgram('harmony', 'fuzz.hny', text),
    ],
    litmus: [filesIn('examples', '.litmus'), (source) => runLitmus({ file: 'fuzz.litmus', source, ...LIMITS })],
    hfa: [
      filesIn('test/fixtures', '.hfa'),
      (text) => {
        const source = new Source('fuzz.hfa', text);
        parseJson(source, 'JSON');
        return withMachine({ file: 'fuzz.hny', source: 'x = 1' }, (machine) => readHfa(machine, source));
      },
    ],
    trace: [filesIn('test/fixtures', '.json'), replay],
    'harmony constant': [harmonyValues, constant('harmony', 'fuzz.hny', 'const N = 1\nprint N')],
    'cxl constant': [
      ['dict{ .a: (1..3) + { "s" } }', '[ 1, -2 ] 0', '7 if not False else 3'],
      constant('cxl', 'fuzz.cxl', 'const N = 1; x = N;'),
    ],
  };
}

/** Throws at the first crash. Returns, for each kind of input, how many were accepted and refused. */
export async function work({ count, seed }, announce) {
  const random = seededRandom(seed);
  const kinds = Object.entries(targets());
  const tally = Object.fromEntries(kinds.map(([kind]) => [kind, { accepted: 0, refused: 0 }]));
  for (let i = 0; i < count; i++) {
    const [kind, [samples, read]] = kinds[i % kinds.length];
    const text = mutate(samples[random(samples.length)], random);
    announce(kind, text);
    try {
      await read(text);
      tally[kind].accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`this ${kind} crashes with ${error.stack}\n${text}`);
      tally[kind].refused++;
    }
  }
  return tally;
}

/** As `work`, and throws at the first hang too. */
export const fuzz = (options) => watch(import.meta.url, options);
