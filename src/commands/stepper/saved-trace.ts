import { contention } from '../../checks/locks/contention.js';
import { locateLock } from '../../checks/locks/locks.js';
import type { RunOptions } from '../../checks/options.js';
import { programZ } from '../../checks/proofs/implements.js';
import type { Invocation } from '../../checks/result.js';
import { TRACE_VERSIONS, type TraceVersion } from '../../engine/loading/trace-versions.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { isObject, parseJson } from '../../frontend/common/read.js';
import type { Source } from '../../frontend/common/source.js';
import type { Move } from '../../trace/replayer.js';

export interface SavedTrace {
  program: Invocation & { traceVersion: TraceVersion };
  moves: Move[];
}

const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
const isOptional = (value: unknown, type: string): boolean => value === undefined || typeof value === type;
const isTable = (value: unknown, isEntry: (entry: unknown) => boolean): boolean =>
  value === undefined || (isObject(value) && Object.values(value).every(isEntry));

function isInvocation(json: unknown): json is Invocation {
  return (
    isObject(json) &&
    typeof json.file === 'string' &&
    typeof json.memory === 'string' &&
    isTable(json.constants, isScalar) &&
    isTable(json.modules, (entry) => typeof entry === 'string') &&
    [json.starvation, json.service].every((value) => isOptional(value, 'string')) &&
    [json.bufferSize, json.threads].every((value) => isOptional(value, 'number')) &&
    isOptional(json.spuriousFailures, 'boolean')
  );
}

export function readSavedTrace(source: Source): SavedTrace {
  const refuse = (reason: string): never => {
    throw new InputError(
      'format',
      `${source.name} is not a saved counterexample: ${reason}`,
      undefined,
      "Save one with 'interlock FILE --json > trace.json'.",
    );
  };
  const json = parseJson(source, 'a saved counterexample');
  if (!isObject(json) || !isObject(json.trace)) return refuse('it has no trace');
  const { version } = json.trace;
  const traceVersion = TRACE_VERSIONS.find((known) => known === version);
  if (!traceVersion)
    return refuse(typeof version === 'number' ? 'another version of Interlock wrote it' : 'its trace has no version');
  if (!isInvocation(json.program)) return refuse('it does not say which program it is for');
  if (!Array.isArray(json.trace.turns)) return refuse('its trace has no turns');
  const moves = json.trace.turns.flatMap((turn: unknown) => {
    if (
      !isObject(turn) ||
      !Number.isInteger(turn.thread) ||
      !Array.isArray(turn.moves) ||
      !turn.moves.every(Number.isInteger)
    ) {
      return refuse('a turn lacks its thread or its moves');
    }
    return turn.moves.map((move: number) => ({ position: Number(turn.thread), move }));
  });
  return { program: { ...json.program, traceVersion }, moves };
}

/** The options that load the program which a trace was saved from. */
export function optionsFor({
  file,
  constants,
  modules,
  memory,
  bufferSize,
  spuriousFailures,
  starvation,
  service,
  threads,
  traceVersion,
}: SavedTrace['program']): RunOptions {
  const machine = { constants, modules, memory, bufferSize, spuriousFailures, traceVersion };
  if (service !== undefined) return programZ({ ...machine, implementation: file, service, threads });
  // Without a service, only a row of `compare` has `threads`.
  return {
    ...machine,
    ...(threads === undefined ? { file, starvation } : contention(locateLock(file), threads, memory, starvation)),
  };
}
