// The laws on generated locks, right and wrong: all commands give a lock one verdict, and that is monotonic.

import { join } from 'node:path';
import { contention } from '../../dist/src/checks/locks/contention.js';
import { withTicketsSettled } from '../../dist/src/checks/locks/spare-tickets.js';
import { driversBufferSize } from '../../dist/src/checks/options.js';
import { check, checkImplements, compare, fences } from '../../dist/src/index.js';
import { Builder } from '../reordering/generator.js';
import { folderWith } from '../support/run.js';
import { Breach, tally } from './breach.js';

const THREADS = 2;
/** The service's records make `implements` far dearer than `compare`. */
const MAX_SERVICE_STATES = 100_000;

/** Each kind gives a lock's cells and the lines of its two methods, from the ways to spell its accesses. */
const KINDS = {
  'test-and-set': (b, { interlock, store }) => ({
    cells: '.held: False',
    acquire: [`while ${interlock('test_and_set(?lk->held')}:`, `    ${b.pick('pass', 'lk->noise = not lk->noise')}`],
    release: [store('lk->held', 'False')],
  }),
  'compare-and-swap': (b, { interlock, store }) => ({
    cells: '.held: 0',
    acquire: [`await ${interlock(`compare_and_swap(?lk->held, 0, ${b.oneIn(6) ? 0 : 1}`)}`],
    release: [store('lk->held', '0')],
  }),
  ticket: (b, { interlock, load, store }) => {
    const tickets = b.pick('MAX_THREADS', 'MAX_THREADS', '(MAX_THREADS - 1)');
    return {
      cells: '.next: 0, .serving: 0',
      acquire: [
        `let mine = ${interlock(`fetch_and_increment(?lk->next, ${tickets}`)}:`,
        `    await ${load('lk->serving')} == mine`,
      ],
      release: [store('lk->serving', `(lk->serving + 1) % ${tickets}`)],
    };
  },
  'flags that back off': (_, { fence, load, store }) => ({
    cells: '.wants: [False, False]',
    acquire: [
      'lk->wants[me()] = True',
      fence(),
      `while ${load('lk->wants[1 - me()]')}:`,
      '    if me() == 1:',
      '        lk->wants[1] = False',
      '        await not lk->wants[0]',
      '        lk->wants[1] = True',
      `        ${fence()}`,
    ],
    release: [store('lk->wants[me()]', 'False')],
  }),
};

export const LOCK_KINDS = Object.keys(KINDS);

/** With `isStrong`, every access has the strongest order. The rest of the lock is the same. */
function lockSource(b, kind, isStrong) {
  const isOrdered = () => !b.oneIn(4) || isStrong;
  const order = () => [b.pick(', .relaxed', ', .acquire', ', .acquire', ', .acq_rel'), ''][Number(isStrong)];
  const { cells, acquire, release } = KINDS[kind](b, {
    interlock: (start) => `${start}${order()})`,
    load: (cell) => (isOrdered() ? `load_acquire(?${cell})` : cell),
    store: (cell, value) => (isOrdered() ? `store_release(?${cell}, ${value})` : `${cell} = ${value}`),
    fence: () => (isOrdered() ? 'fence()' : 'pass'),
  });
  const notes = Array.from({ length: b.pick(0, 0, 1, 5) }, (_, i) => `lk->notes[${i}] = 0`);
  const [after, before] = b.oneIn(2) ? [notes, []] : [[], notes];
  const method = (name, lines) => [`def ${name}(lk):`, ...['sequential lk', ...lines].map((line) => `    ${line}`)];
  return [
    'from atomics import *',
    'from threads import MAX_THREADS, me',
    'def Lock() returns lock:',
    `    lock = { ${cells}, .noise: False, .notes: [0,] * 5 }`,
    ...method('acquire', [...acquire, ...after]),
    ...method('release', [...before, ...release]),
    '',
  ].join('\n');
}

const saved = (source) => join(folderWith({ 'lock.hny': source }), 'lock.hny');

async function underCompare(path, memory) {
  const { rows } = await compare({ locks: [path], threads: [THREADS], memory, starvation: false, workers: 1 });
  return rows[0].verdict === 'ok';
}

async function underDriver(path, memory) {
  const options = {
    ...contention(path, THREADS, memory),
    memory,
    bufferSize: driversBufferSize({ memory }),
    workers: 1,
  };
  return (await check(await withTicketsSettled(options, check))).verdict === 'ok';
}

/** Undefined if the search is cut short. A failure comes long before that. */
async function underService(path, memory, maxStates) {
  const options = {
    implementation: path,
    service: 'lock',
    threads: THREADS,
    memory,
    workers: 1,
    maxStates,
  };
  return { holds: true, fails: false }[(await checkImplements(options)).safety];
}

async function commandsAgree(source, memory, passes, maxStates) {
  const path = saved(source);
  const expect = (command, found, wanted = passes[memory]) => {
    if (found !== wanted)
      throw new Breach(4, `under ${memory}, ${command} ${found ? 'passes' : 'fails'} it, unlike compare`, source);
  };
  expect('check', await underDriver(path, memory));
  const service = await underService(path, memory, maxStates);
  if (service !== undefined) expect('implements', service);
  const answer = await fences({ subject: path, memory, threads: THREADS, workers: 1 });
  expect('fences', answer.verdict === 'ok', passes.sc);
  if (passes.sc)
    expect('compare, once fences has mended it,', await underCompare(saved(answer.files[0].text), memory), true);
  return service === undefined ? 'too large for implements' : 'all commands agree';
}

async function tryLaws(seed, number, laws, maxStates) {
  const kind = LOCK_KINDS[number % LOCK_KINDS.length];
  const [source, strong] = [false, true].map((isStrong) => lockSource(new Builder(seed, number), kind, isStrong));
  const memory = new Builder(~seed, number).pick('tso', 'pso', 'arm', 'arm', 'riscv');
  const passes = { sc: await underCompare(saved(source), 'sc'), [memory]: await underCompare(saved(source), memory) };
  if (laws.includes(1) && passes[memory] && !passes.sc)
    throw new Breach(1, `it passes under ${memory}, and not under sc`, source);
  if (laws.includes(3) && passes[memory] && !(await underCompare(saved(strong), memory)))
    throw new Breach(3, `under ${memory}, it fails only with stronger orders`, source, strong);
  const agreement = laws.includes(4) ? [await commandsAgree(source, memory, passes, maxStates)] : [];
  return [...agreement, kind, memory, passes[memory] ? 'passes' : passes.sc ? 'lacks a barrier' : 'fails under sc'];
}

export const checkLawsOnLocks = ({ laws = [1, 3, 4], maxStates = MAX_SERVICE_STATES, ...run }) =>
  tally((seed, number) => tryLaws(seed, number, laws, maxStates), run);
