// Every way through one thread, for every guess at what it reads, as a list of events.
//
// An event's `kind` is R, W, F for a fence, or N for a conditional store that failed. `addr`, `data` and `ctrl` list the
// earlier events that it depends on, and `picks` those that it depends on only through a comparison in Arm's `CAS`.

import { CELLS, isInterlock } from './generator.js';

/** A round that fails leaves nothing behind that a second one would not, in the loops that are generated. */
const ROUNDS = 2;
const FULL_FENCE = { op: 'fence' };
const NOTHING = { on: [], picks: [] };

const withEvents = (path, ...events) => ({ ...path, events: [...path.events, ...events] });
const assigned = (path, to, value, origin = NOTHING) => ({
  ...path,
  values: { ...path.values, [to]: value },
  origins: { ...path.origins, [to]: origin },
});
const joined = (...origins) => ({
  on: origins.flatMap(({ on }) => on),
  picks: origins.flatMap(({ picks }) => picks),
});
const originOf = (path, ...names) => joined(...names.map((name) => path.origins[name] ?? NOTHING));
const branched = (path, on) => ({ ...path, control: joined(path.control, originOf(path, on)) });
const contentOf = (path, name) => path.values[name] ?? 0;
const located = (path, one) =>
  one.index ? { ...one, cell: (one.cell + contentOf(path, one.index)) % CELLS.length, addr: one.index } : one;

export function pathsOf(body, thread, foreign, memory) {
  function eventOf(path, statement, kind, fields) {
    const { op, cell, order, addr, data, plus, expects } = statement;
    const [address, operand] = [originOf(path, addr), kind === 'W' ? originOf(path, data, plus) : NOTHING];
    const acquires = order === 'seq_cst' || (op !== 'conditional' && /^acq/.test(order));
    const releases = order === 'seq_cst' || (op !== 'linked' && /rel(ease)?$/.test(order));
    return {
      ...{ thread, kind, cell, order, acquires, releases, operand },
      ...{ addr: address.on, data: operand.on, ctrl: path.control.on, addressPicks: address.picks },
      picks: [...joined(address, operand, path.control).picks, ...originOf(path, expects).on],
      isInterlock: isInterlock(statement),
      isExchange: ['swap', 'add', 'cas'].includes(op),
      ...fields,
    };
  }

  /** Pairs of a read and what its value depends on. On Arm that goes on through the thread's own last store. */
  function reads(path, statement) {
    const own = path.events.findLast(({ kind, cell }) => kind === 'W' && cell === statement.cell);
    const inherited = memory === 'arm' && own ? own.operand : NOTHING;
    return [...new Set([own?.value ?? 0, ...foreign[statement.cell]])].map((value) => {
      const read = eventOf(path, statement, 'R', { value });
      return [read, joined({ on: [read], picks: [] }, inherited)];
    });
  }

  function write(path, statement, fields) {
    const value = statement.value + contentOf(path, statement.plus);
    return eventOf(path, statement, 'W', {
      value,
      isComputed: Boolean(statement.plus) || statement.op === 'cas' || path.control.on.length > 0,
      ...fields,
    });
  }

  const load = (path, statement) =>
    reads(path, statement).map(([read, origin]) => ({
      ...assigned(withEvents(path, read), statement.to, read.value, origin),
      ...(statement.op === 'linked' && { link: read }),
    }));

  const exchange = (path, statement) =>
    reads(path, statement).map(([read, origin]) => {
      const { op, to, expected, expects } = statement;
      if (op === 'cas' && read.value !== (expects ? contentOf(path, expects) : expected)) {
        // An `amocas` that fails has no release, whatever its bits say.
        if (memory === 'riscv') read.releases = false;
        return assigned(withEvents(path, read), to, 1, joined(origin, originOf(path, expects)));
      }
      const stored = write(path, statement, { pair: read });
      if (op === 'add')
        Object.assign(stored, {
          value: stored.value + read.value,
          isComputed: true,
          operand: joined(stored.operand, origin),
        });
      if (op === 'cas') stored.operand = joined(stored.operand, { on: [], picks: [read] });
      const result = memory === 'riscv' ? joined(origin, { on: [stored], picks: [] }) : origin;
      return assigned(
        withEvents(path, read, stored),
        to,
        op === 'cas' ? 0 : read.value,
        joined(result, originOf(path, expects)),
      );
    });

  function conditional(path, statement) {
    const unlinked = { ...path, link: undefined };
    // Under TSO and PSO a failure waits for stores as a success does.
    const attempt = memory === 'arm' || memory === 'riscv' ? [] : [eventOf(path, statement, 'N')];
    const failure = assigned(withEvents(unlinked, ...attempt), statement.to, 1);
    if (path.link?.cell !== statement.cell) return [failure];
    const stored = write(path, statement, { pair: path.link });
    const status = memory === 'riscv' ? { on: [stored], picks: [] } : NOTHING;
    return [failure, assigned(withEvents(unlinked, stored), statement.to, 0, status)];
  }

  function loop(path, statement, round = 1) {
    const { body, on, isZero, waits } = statement;
    return run([path], body).flatMap((after) => {
      const tested = branched(after, on);
      if ((contentOf(after, on) === 0) !== Boolean(isZero)) return [tested];
      const spinsOn = after.events.findLast(({ kind }) => kind === 'R');
      return [
        ...(waits && round === 1 ? [{ ...tested, spinsOn }] : []),
        ...(round < ROUNDS ? loop(tested, statement, round + 1) : []),
      ];
    });
  }

  function assertion(path, { on, cell, value, isZero }) {
    if ((contentOf(path, on) === 0) !== Boolean(isZero)) return [path];
    return reads(path, { op: 'load', cell }).map(([read]) => ({
      ...withEvents(path, read),
      fails: path.fails || read.value === value,
    }));
  }

  const STEPS = {
    load,
    linked: load,
    swap: exchange,
    add: exchange,
    cas: exchange,
    conditional,
    loop,
    assert: assertion,
    store: (path, statement) => [withEvents(path, write(path, statement))],
    fence: (path, { order = 'seq_cst' }) => [withEvents(path, { kind: 'F', order })],
    set: (path, { to, value }) => [assigned(path, to, value)],
    choose: (path, { to }) => [0, 1].map((value) => assigned(path, to, value)),
    twice: (path, { body }) => run([path], [...body, ...body]),
    if: (path, { on, isZero, body }) =>
      run([branched(path, on)], (contentOf(path, on) === 0) === Boolean(isZero) ? body : []),
  };

  function run(start, statements) {
    const fenced = statements.flatMap((one) => (isInterlock(one) && !one.order ? [FULL_FENCE, one, FULL_FENCE] : one));
    return fenced.reduce(
      (paths, one) => paths.flatMap((path) => (path.spinsOn ? path : STEPS[one.op](path, located(path, one)))),
      start,
    );
  }

  return run([{ events: [], values: {}, origins: {}, control: NOTHING }], body);
}
