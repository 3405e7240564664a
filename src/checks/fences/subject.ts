// What `fences` works on: a lock under the driver of `compare`, or a program as it stands.

import { MAX_THREADS } from '../../../isa/limits.js';
import { Op } from '../../../isa/opcodes.js';
import { parserFor } from '../../compiler/compile.js';
import type { Program } from '../../compiler/program.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import type { Encoding } from '../../frontend/common/encodings.js';
import { extensionOf } from '../../frontend/common/file-names.js';
import { dialectOf, isStandard } from '../../frontend/common/module-finder.js';
import { readSource, type Texts } from '../../frontend/common/read.js';
import { Source } from '../../frontend/common/source.js';
import type { Issue } from '../../trace/trace.js';
import { contention, PASSAGE } from '../locks/contention.js';
import { isBareLock, locateLock } from '../locks/locks.js';
import { driversBufferSize, requireWhole } from '../options.js';
import type { FencesOptions } from './result.js';
import type { TrialOptions } from './trial.js';

export const DEFAULT_THREADS = 3;
/** Most wrong candidates fail with this many, in a small share of the states. */
const FEW_THREADS = 2;

/** One of the checks that a correct candidate passes. */
export interface Stage {
  /** For a lock. */
  threads?: number;
  isStarvation?: boolean;
}

export interface Subject {
  isLock: boolean;
  /** The lock's or the program's own file. */
  path: string;
  /** That of a program's file, which the compiler gets as text. */
  encoding?: Encoding;
  /** Cheapest first. */
  stages: Stage[];
  optionsFor(stage: Stage, memory: MemoryModelName, texts: Texts): TrialOptions;
  /** The files whose barriers may change. */
  sourcesOf(program: Program): Source[];
}

/** Those of a program's files that are not our standard modules. */
const ownSources = ({ code }: Program): Source[] =>
  [...new Set(code.map(({ at }) => at.source))].filter(({ path }) => path !== undefined && !isStandard(path));

function lockSubject(path: string, options: FencesOptions): Subject {
  const { threads = DEFAULT_THREADS, constants, modules, spuriousFailures, bufferSize } = options;
  requireWhole('the number of threads', threads, 1, MAX_THREADS);
  const forPrograms = {
    '-B': options.specification,
    '--starvation': options.starvation,
    '-R': options.races === false,
    '-W': options.busyWaiting === false,
  };
  const [flag] = Object.entries(forPrograms).find(([, given]) => given) ?? [];
  if (flag)
    throw new InputError(
      'usage',
      `${flag} is for a program, and ${options.subject} is a lock`,
      undefined,
      "A lock gets the checks of 'compare'.",
    );
  const counts = threads > FEW_THREADS ? [FEW_THREADS, threads] : [threads];
  return {
    isLock: true,
    path,
    stages: counts.flatMap((count) => [{ threads: count }, { threads: count, isStarvation: true }]),
    optionsFor: ({ threads: count = threads, isStarvation }, memory, texts) => {
      const driver = contention(path, count, memory, isStarvation ? PASSAGE : undefined, texts);
      return {
        ...driver,
        modules: { ...modules, ...driver.modules },
        constants,
        spuriousFailures,
        memory,
        bufferSize: driversBufferSize({ memory, bufferSize }),
        reduce: true,
      };
    },
    sourcesOf: (program) => ownSources(program).filter((source) => source !== program.code.at(-1)?.at.source),
  };
}

function programSubject({ saved, encoding }: Source, options: FencesOptions): Subject {
  const { subject: file, constants, modules, spuriousFailures, bufferSize } = options;
  const { races, busyWaiting, starvation, specification } = options;
  if (options.threads !== undefined)
    throw new InputError(
      'usage',
      `${file} is a program, which starts its own threads`,
      undefined,
      'Leave out --threads, and set its size with -c.',
    );
  const program = { file, constants, modules, spuriousFailures, bufferSize };
  const fixed = { ...program, races, busyWaiting, starvation, specification };
  return {
    isLock: false,
    path: file,
    encoding,
    stages: [{}],
    optionsFor: (_, memory, texts) => ({ ...fixed, source: texts[file] ?? saved, texts, memory, reduce: true }),
    sourcesOf: ownSources,
  };
}

export function subjectOf(options: FencesOptions): Subject {
  const { subject, source: given } = options;
  if (given === undefined && extensionOf(subject) === '') return lockSubject(locateLock(subject), options);
  const dialect = dialectOf(subject);
  const source = given === undefined ? readSource(subject) : new Source(subject, given, subject);
  if (!isBareLock(parserFor(dialect, source).program())) return programSubject(source, options);
  if (given !== undefined) throw new InputError('usage', 'a lock must be a file, since its driver imports it');
  return lockSubject(locateLock(subject), options);
}

/** Whether a lock has failed at an assertion about `me()` alone, which is how it says how many threads it is for. */
export function refusesThreads({ code }: Program, issue?: Issue): boolean {
  const end = code.findIndex(({ op, at }) => {
    const { file, line, column } = op === Op.Assert ? at.source.locate(at.start) : ({} as Partial<Issue>);
    return file !== undefined && file === issue?.file && line === issue.line && column === issue.column;
  });
  if (end < 0) return false;
  const ops = code
    .slice(code.findLastIndex(({ op }, pc) => op === Op.AtomicInc && pc < end) + 1, end)
    .map(({ op }) => op);
  return ops.includes(Op.Ident) && ops.every((op) => [Op.Ident, Op.Push, Op.Nary].includes(op));
}
