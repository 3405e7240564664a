// What Interlock says of a generated program.

import { Finding, ListName, Setting } from '../../dist/isa/protocol.js';
import { Kind, TRUE } from '../../dist/isa/values.js';
import { checkRun } from '../../dist/src/checks/check.js';
import { withMachine, withRun } from '../../dist/src/checks/run.js';
import { readSavedTrace } from '../../dist/src/commands/stepper/saved-trace.js';
import { Stepper } from '../../dist/src/commands/stepper/stepper.js';
import { Source } from '../../dist/src/frontend/common/source.js';
import { outcomeText } from './executions.js';
import { CELLS } from './generator.js';
import { sourceOf } from './source.js';

function finalStates({ machine: { core, program } }, { layout }) {
  const { wasm, values } = core;
  function plain(value) {
    const kind = values.kind(value);
    if (kind === Kind.List) return values.words(value).map(plain);
    if (kind === Kind.Roster) return values.words(value).slice(0, -1).map(plain);
    if (kind === Kind.Dict) return values.pairs(value).map(([, item]) => plain(item));
    return kind === Kind.Bool ? Number(value !== TRUE) : Number(values.integerOf(value));
  }
  const list = ListName.FirstFinding + Finding.Final;
  return Array.from({ length: wasm.listLength(list) }, (_, i) => {
    const world = values.cells(wasm.worldOfState(wasm.listItem(list, i)));
    const read = (name) => plain(world[program.globals.findIndex((one) => one.name === name)]);
    const cells = layout === 'apart' ? CELLS.map(read) : read(layout === 'list' ? 'cells' : 'alloc.pool');
    return { registers: read('out'), cells: cells.slice(0, CELLS.length).flat() };
  });
}

export function optionsOf(program, flags) {
  const file = program.dialect === 'cxl' ? 'generated.cxl' : 'generated.hny';
  return { file, source: sourceOf(program), workers: 1, bufferSize: 16, spuriousFailures: true, ...flags };
}

/** The result of `check`, with the final states as `outcomes`. */
export function explore(program, flags) {
  const options = optionsOf(program, flags);
  return withRun(options, async (run) => {
    run.machine.core.wasm.configure(Setting.ListFinalStates, 1);
    const [result] = await checkRun(run, options);
    return { ...result, outcomes: new Set(finalStates(run, program).map((state) => outcomeText(program, state))) };
  });
}

/** Whether `step` can make every move of a result's trace, and fails at the last just if the result says so. */
export function replays(program, flags, result) {
  const options = optionsOf(program, { ...flags, workers: 1, reduce: false });
  const { moves } = readSavedTrace(new Source('trace.json', JSON.stringify(result)));
  return withMachine(options, (machine) => {
    const stepper = new Stepper(machine, options.file, moves);
    stepper.execute('run');
    return (
      stepper.history.length === moves.length &&
      Boolean(stepper.history.at(-1).failure) === (result.verdict === 'safety')
    );
  });
}
