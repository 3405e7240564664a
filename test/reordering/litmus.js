// A loop-free program as a litmus test, with the instructions that order exactly what the machine does.

import { CELLS, isInterlock, registersOf, shownOf, statementsOf } from './generator.js';

const acquires = ({ op, order }) => order === 'seq_cst' || (op !== 'conditional' && /^acq/.test(order));
const releases = ({ op, order }) => order === 'seq_cst' || (op !== 'linked' && /rel(ease)?$/.test(order));

/** Registers by number: those of the program come first. */
const [VALUE, ZERO, ADDRESS, FIRST_CELL] = [17, 18, 19, 20];

const AARCH64 = {
  header: 'AArch64',
  name: (n) => `X${n}`,
  set: (to, value) => `MOV W${to},#${value}`,
  zero: (from) => `EOR W${ZERO},W${from},W${from}`,
  add: (to, from) => `ADD W${to},W${to},W${from}`,
  offset: (base) => `ADD X${ADDRESS},X${base},W${ZERO},SXTW`,
  skip: (on, value, ifEqual, label) => [`CMP W${on},#${value}`, `B.${ifEqual ? 'EQ' : 'NE'} ${label}`],
  fence: (order) => ({ relaxed: [], acquire: 'DMB LD' })[order] ?? 'DMB SY',
  access(statement, to, base) {
    const [a, l] = [acquires(statement) ? 'A' : '', releases(statement) ? 'L' : ''];
    return {
      load: `LD${a}R W${to},[X${base}]`,
      store: `ST${l}R W${VALUE},[X${base}]`,
      swap: `SWP${a}${l} W${VALUE},W${to},[X${base}]`,
      add: `LDADD${a}${l} W${VALUE},W${to},[X${base}]`,
      cas: [`MOV W${to},#${statement.expected}`, `CAS${a}${l} W${to},W${VALUE},[X${base}]`],
      linked: `LD${a}XR W${to},[X${base}]`,
      conditional: `ST${l}XR W${to},W${VALUE},[X${base}]`,
    }[statement.op];
  },
};

const RISCV = {
  header: 'RISCV',
  name: (n) => `x${n}`,
  set: (to, value) => `li x${to},${value}`,
  zero: (from) => `xor x${ZERO},x${from},x${from}`,
  add: (to, from) => `add x${to},x${to},x${from}`,
  offset: (base) => `add x${ADDRESS},x${base},x${ZERO}`,
  skip: (on, _, ifEqual, label) => `${ifEqual ? 'beq' : 'bne'} x${on},x0,${label}`,
  fence: (order) =>
    ({ relaxed: [], acquire: 'fence r,rw', release: 'fence rw,w', acq_rel: 'fence.tso' })[order] ?? 'fence rw,rw',
  access(statement, to, base) {
    const bits = `${acquires(statement) ? '.aq' : ''}${releases(statement) ? '.rl' : ''}`;
    return {
      load: `lw${bits} x${to},0(x${base})`,
      store: `sw${bits} x${VALUE},0(x${base})`,
      swap: `amoswap.w${bits} x${to},x${VALUE},(x${base})`,
      add: `amoadd.w${bits} x${to},x${VALUE},(x${base})`,
      linked: `lr.w${bits} x${to},0(x${base})`,
      conditional: `sc.w${bits} x${to},x${VALUE},0(x${base})`,
    }[statement.op];
  },
};

const ARCHITECTURES = { arm: AARCH64, riscv: RISCV };

/** Instructions that no source stands for, which `builder` picks in place of the usual ones. */
const ODDITIES = {
  arm: (builder) => ({
    zero: (from) => builder.pick(AARCH64.zero(from), [`CMP W${from},#0`, `CSEL W${ZERO},WZR,WZR,EQ`]),
    fence: () => builder.pick('DMB SY', 'DMB SY', 'DMB LD', 'DMB ST'),
    joined: () => builder.pick('ISB', []),
    access(statement, to, base) {
      const usual = AARCH64.access(statement, to, base);
      if (statement.op === 'load' && statement.order) return builder.pick(usual, `LDAPR W${to},[X${base}]`);
      const isPlainAdd = statement.op === 'add' && !acquires(statement);
      return isPlainAdd ? `STADD${releases(statement) ? 'L' : ''} W${VALUE},[X${base}]` : usual;
    },
  }),
  riscv: (builder) => ({
    fence: () => `fence ${builder.pick('r', 'w', 'rw', 'rw')},${builder.pick('r', 'w', 'rw', 'rw')}`,
    joined: () => builder.pick('fence.i', []),
  }),
};

const numberIn = (thread, name) => registersOf(thread).indexOf(name) + 1;
/** `CAS` leaves the old value in its register, and not whether it stored. */
const casInto = (program, name) => statementsOf(program).find(({ op, to }) => op === 'cas' && to === name);

function instructions(program, thread, isa) {
  const number = (name) => numberIn(thread, name);
  let labels = 0;
  function access(statement) {
    const { cell, value, addr, data, plus, to, order } = statement;
    const barrier = isInterlock(statement) && !order ? isa.fence() : [];
    return [
      value === undefined ? [] : isa.set(VALUE, value),
      data ? [isa.zero(number(data)), isa.add(VALUE, ZERO)] : [],
      plus ? isa.add(VALUE, number(plus)) : [],
      addr ? [isa.zero(number(addr)), isa.offset(FIRST_CELL + cell)] : [],
      barrier,
      isa.access(statement, number(to), addr ? ADDRESS : FIRST_CELL + cell),
      barrier,
    ];
  }
  function write(statement) {
    const { op, on, isZero, body, order } = statement;
    if (op === 'fence') return isa.fence(order);
    if (op !== 'if') return access(statement);
    const label = `L${program.threads.indexOf(thread)}${labels++}`;
    return [
      isa.skip(number(on), casInto(program, on)?.expected ?? 0, !isZero, label),
      body.map(write),
      `${label}:`,
      isa.joined?.() ?? [],
    ];
  }
  // A `CAS` that is skipped must leave what stands for 0.
  const start = registersOf(thread).map((name) => {
    const expected = casInto(program, name)?.expected;
    return expected ? isa.set(number(name), expected) : [];
  });
  return [start, thread.map(write)].flat(Infinity);
}

const cellsOf = (program) => [...new Set(statementsOf(program).flatMap(({ cell }) => cell ?? []))];

/** With a `builder`, the test has oddities, and no longer means what the program does. */
export function litmusOf(program, memory, name, builder) {
  const isa = { ...ARCHITECTURES[memory], ...(builder && ODDITIES[memory](builder)) };
  const { threads } = program;
  const cells = cellsOf(program);
  const columns = threads.map((thread, i) => [`P${i}`, ...instructions(program, thread, isa)]);
  const rows = Array.from({ length: Math.max(...columns.map(({ length }) => length)) }, (_, row) =>
    columns.map((column) => (column[row] ?? '').padEnd(28)).join('| '),
  );
  const pointers = threads.flatMap((_, i) =>
    cells.map((cell) => `${i}:${isa.name(FIRST_CELL + cell)}=${CELLS[cell]};`),
  );
  const shown = threads.flatMap((thread, i) => shownOf(thread).map((one) => `${i}:${isa.name(numberIn(thread, one))}`));
  return [
    `${isa.header} ${name}`,
    `{ ${pointers.join(' ')} }`,
    ...rows.map((row) => `${row};`),
    `locations [${[...shown, ...cells.map((cell) => CELLS[cell])].join('; ')};]`,
    `exists (${CELLS[cells[0]]}=0)\n`,
  ].join('\n');
}

/** A final state as herd7 prints it, as { registers, cells }. */
export function parseState(program, line) {
  const values = new Map([...line.matchAll(/([\w:]+)\]?=(\d+)/g)].map(([, key, value]) => [key.toLowerCase(), +value]));
  const registers = program.threads.map((thread, i) =>
    shownOf(thread).map((name) => {
      const [value, cas] = [values.get(`${i}:x${numberIn(thread, name)}`), casInto(program, name)];
      return cas ? Number(value !== cas.expected) : value;
    }),
  );
  return { registers, cells: CELLS.map((name) => values.get(name) ?? 0) };
}
