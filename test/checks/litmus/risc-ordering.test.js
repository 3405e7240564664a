// What each instruction orders. herd7 7.57 agrees on each test without a loop that it can read.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runThreads } from './threads.js';

const both = (text) => [0, 1].map((thread) => text.replace(/\w+=\w+/g, `${thread}:$&;`)).join(' ');
const arm = (threads, ending, options) => runThreads('AArch64', both('X7=x X8=y X9=z X1=1'), threads, ending, options);
const riscv = (threads, ending) => runThreads('RISCV', both('s0=x s1=y t1=1'), threads, ending);

/** `run` makes a test of each piece of code. */
async function expect(run, { allowed, forbidden }) {
  for (const code of allowed) assert.is((await run(code)).observation, 'Sometimes', code);
  for (const code of forbidden) assert.is((await run(code)).observation, 'Never', code);
}

test('Arm: what keeps a load behind a load', () =>
  expect((code) => arm(['STR W1,[X7]; STLR W1,[X8]', `${code}; LDR W2,[X7,W3,SXTW]`], 'exists 1:X0=1 /\\ 1:X2=0'), {
    allowed: [
      'LDR W0,[X8]',
      'LDR W0,[X8]; DMB ST',
      'LDR W0,[X8]; DMB NSH',
      'LDR W0,[X8]; ISB',
      'LDR W0,[X8]; CBNZ W0,on; on:',
      'LDR W0,[X8]; EOR W3,W0,W0; MOV W3,#0',
      'LDR W0,[X8]; CMP W0,#1; CSEL W3,WZR,WZR,EQ',
      'LDR W0,[X8],#4; SUB X3,X8,X8',
    ],
    forbidden: [
      'LDAR W0,[X8]',
      'LDAPR W0,[X8]',
      'LDAXR W0,[X8]',
      'LDADDA WZR,W0,[X8]',
      'LDR W0,[X8]; DMB ISHLD',
      'LDR W0,[X8]; CBNZ W0,on; on: ISB',
      'LDR W0,[X8]; EOR W3,W0,W0',
      'LDR W0,[X8]; AND W3,W0,#0',
      'LDR W0,[X8]; LSR X3,X0,#32',
      'LDR W0,[X8]; MUL W3,W0,WZR',
    ],
  }));

test('Arm: what keeps a store behind a load', () =>
  expect((code) => arm(['LDAR W0,[X7]; STR W1,[X8]', `LDR W0,[X8]; ${code}`], 'exists 0:X0=1 /\\ 1:X0=1'), {
    allowed: ['STR W1,[X7]', 'B on; on: STR W1,[X7]', 'CMP W0,#1; STR W1,[X7]', 'STR W0,[X9]; STR W1,[X7]'],
    forbidden: [
      'STLR W1,[X7]',
      'SWPL W1,W2,[X7]',
      'TBZ W0,#5,on; on: STR W1,[X7]',
      'CMP W0,#1; CSEL W2,W1,W1,EQ; STR W2,[X7]',
      'SUBS W2,W0,W0; B.EQ on; on: STR W1,[X7]',
    ],
  }));

test('Arm: what keeps a load behind a store', () =>
  expect((code) => arm(['STR W1,[X8]; DMB SY; LDR W0,[X7]', code], 'exists 0:X0=0 /\\ 1:X0=0'), {
    allowed: ['STLR W1,[X7]; LDAPR W0,[X8]', 'STR W1,[X7]; DMB ST; LDR W0,[X8]', 'SWPAL W1,WZR,[X7]; LDR W0,[X8]'],
    forbidden: ['STLR W1,[X7]; LDAR W0,[X8]', 'STR W1,[X7]; DSB ST; LDR W0,[X8]', 'SWPAL W1,W2,[X7]; LDR W0,[X8]'],
  }));

test('RISC-V: what keeps a load behind a load', () =>
  expect((code) => riscv(['sw t1,0(s0); sw.rl t1,0(s1)', `${code}; lw a1,0(s0)`], 'exists 1:a0=1 /\\ 1:a1=0'), {
    allowed: ['lw a0,0(s1); fence r,w', 'lw a0,0(s1); bnez a0,on; on: fence.i', 'amoor.w.rl a0,zero,(s1)'],
    forbidden: [
      'lw.aq a0,0(s1)',
      'lr.w.aq a0,0(s1)',
      'amoor.w.aq a0,zero,(s1)',
      'lw a0,0(s1); fence r,r',
      'lw a0,0(s1); fence.tso',
      'lw a0,0(s1); and t0,a0,zero; add s0,s0,t0',
    ],
  }));

test('RISC-V: what keeps a load behind a store', () =>
  expect((code) => riscv(['sw t1,0(s1); fence; lw a0,0(s0)', code], 'exists 0:a0=0 /\\ 1:a0=0'), {
    allowed: ['sw.rl t1,0(s0); lw.aq a0,0(s1)', 'sw t1,0(s0); fence.tso; lw a0,0(s1)'],
    forbidden: ['amoswap.w.rl x0,t1,(s0); lr.w.aq a0,0(s1)', 'sw t1,0(s0); fence w,r; lw a0,0(s1)'],
  }));

test('a store-exclusive may fail, and needs a link to its own location', async () => {
  const outcomes = async (code) => (await arm([code, ''], 'locations [0:X2; x]')).outcomes;
  const [stored, failed] = ['0:X2=0; [x]=1;', '0:X2=1; [x]=0;'];
  assert.equal(await outcomes('LDXR W0,[X7]; STR WZR,[X7]; STXR W2,W1,[X7]'), [stored, failed]);
  assert.equal(await outcomes('LDXR W0,[X8]; STXR W2,W1,[X7]'), [failed]);
});

test('a spin lock protects a counter only with its acquire and its release', async () => {
  const locked = async (load, store) => {
    const take = `try: ${load} W0,[X7]; CBNZ W0,try; STXR W0,W1,[X7]; CBNZ W0,try`;
    const code = `${take}; LDR W2,[X8]; ADD W2,W2,#1; STR W2,[X8]; ${store} WZR,[X7]`;
    return (await arm([code, code], 'forall y=2')).observation;
  };
  assert.equal(
    [await locked('LDAXR', 'STLR'), await locked('LDXR', 'STLR'), await locked('LDAXR', 'STR')],
    ['Always', 'Sometimes', 'Sometimes'],
  );
});

test('an execution that never ends has no final state', async () => {
  for (const wait of ['LDR W0,[X7]; on: CBZ W0,on', 'on: LDR W0,[X7]; CBZ W0,on']) {
    const { verdict, outcomes } = await arm(['STR W1,[X7]; STR WZR,[X7]', wait], 'locations [1:X0]');
    assert.equal([verdict, outcomes], ['ok', ['1:X0=1;']], wait);
  }
});

test('a result says when a loop met the bound', async () => {
  const counting = 'on: STR W0,[X7]; ADD W0,W0,#1; CMP W0,#4; B.LT on; LDR W2,[X8]';
  const met = async (bufferSize) => (await arm([counting, ''], 'exists x=3', { bufferSize })).bufferBoundReached;
  assert.equal([await met(2), await met(8)], [true, undefined]);
});

test.run();
