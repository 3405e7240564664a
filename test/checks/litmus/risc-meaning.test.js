// What each instruction computes, against BigInt: on constants, which the compiler folds, and on loaded values.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { refusal } from '../../support/run.js';
import { runThreads } from './threads.js';

const { asIntN: signed, asUintN: unsigned } = BigInt;
const PAIRS = [
  [5n, 5n],
  [-7n, 33n],
  [0x7fff_ffffn, -1n],
  [-(2n ** 63n), 1n],
  [0x1234_5678_9abc_def0n, 0x7edc_ba98_8654_3221n],
];

/** The operands are in registers 10 and 11, and the result in 12. `c` is a cell that starts as the first operand. */
async function check(architecture, prefix, loads, cases) {
  for (const [code, expected, cell = 64] of cases) {
    for (const [i, [a, b]] of PAIRS.entries()) {
      const [type, r] = [`uint${cell}_t`, `0:${prefix}`];
      const initial = `uint64_t a=${a}; uint64_t b=${b}; ${type} c=${a}; ${r}5=a; ${r}6=b; ${r}7=c; uint64_t ${r}12`;
      const runs = [[initial, `${loads}; ${code}`]];
      if (i % 2 === 0) runs.push([`${initial}; ${r}10=${a}; ${r}11=${b}`, code]);
      for (const [state, thread] of runs) {
        const { outcomes } = await runThreads(architecture, state, [thread], `locations [${r}12]`, { memory: 'sc' });
        assert.equal(outcomes, [`${r}12=${unsigned(64, BigInt(expected(a, b)))};`], `${thread} of ${a}, ${b}`);
      }
    }
  }
}

const checkArm = (cases) => check('AArch64', 'X', 'LDR X10,[X5]; LDR X11,[X6]', cases);
const [w, sw, x] = [(a) => unsigned(32, a), (a) => signed(32, a), (a) => unsigned(64, a)];

test('AArch64 arithmetic', () =>
  checkArm([
    ['ADD X12,X10,W11,SXTB #2', (a, b) => a + (signed(8, b) << 2n)],
    ['SUBS W12,W10,W11,LSR #3', (a, b) => w(a - (w(b) >> 3n))],
    ['BIC X12,X10,X11,ROR #8', (a, b) => a & ~((x(b) >> 8n) | (b << 56n))],
    ['ORN W12,W10,W11', (a, b) => w(a | ~b)],
    ['LSL X12,X10,X11', (a, b) => a << (b & 63n)],
    ['ASR X12,X10,X11', (a, b) => a >> (b & 63n)],
    ['ASR W12,W10,W11', (a, b) => w(sw(a) >> (b & 31n))],
    ['MSUB X12,X10,X11,X10', (a, b) => a - a * b],
    ['SMULL X12,W10,W11', (a, b) => sw(a) * sw(b)],
    ['SBFX X12,X10,#4,#36', (a) => signed(36, a >> 4n)],
    ['MOV X12,X10; BFI X12,X11,#28,#8', (a, b) => (a & ~(0xffn << 28n)) | ((b & 0xffn) << 28n)],
    ['MOV X12,X10; MOVK X12,#9,LSL #32', (a) => (a & ~(0xffffn << 32n)) | (9n << 32n)],
    ['LDRSH X12,[X7]', (a) => signed(16, a)],
  ]));

test('AArch64 conditions', () =>
  checkArm([
    ['CMP X10,X11; CSET X12,LT', (a, b) => a < b],
    ['CMP X10,X11; CSET X12,HI', (a, b) => x(a) > x(b)],
    ['CMP W10,W11; CSETM X12,LE', (a, b) => -(sw(a) <= sw(b))],
    ['CMP X10,X11; CSET X12,VS', (a, b) => signed(64, a - b) !== a - b],
    ['CMN W10,W11; CSET X12,CS', (a, b) => (w(a) + w(b)) >> 32n],
    ['ADDS X10,X10,X11; CSET X12,MI', (a, b) => signed(64, a + b) < 0n],
    ['TST X10,#2; CSNEG X12,X10,X11,NE', (a, b) => (a & 2n ? a : -b)],
    ['CMP X10,#0; CCMP X11,#0,#4,GT; CSET X12,GT', (a, b) => a > 0n && b > 0n],
    ['TBNZ X10,#63,.+8; MOV X12,#1', (a) => a >= 0n],
  ]));

test('AArch64 atomics', () =>
  checkArm([
    ['STSMAX W11,[X7]; LDR W12,[X7]', (a, b) => w(sw(a) > sw(b) ? a : b), 32],
    ['STUMIN X11,[X7]; LDR X12,[X7]', (a, b) => (x(a) < x(b) ? a : b)],
    ['LDADDALB W11,W12,[X7]; LDRB W13,[X7]; ADD W12,W12,W13', (a, b) => unsigned(8, a) + unsigned(8, a + b), 8],
    ['STCLR X11,[X7]; SWP XZR,X12,[X7]', (a, b) => a & ~b],
    ['MOV X13,#9; CAS X11,X13,[X7]; LDR X12,[X7]; ADD X12,X12,X11', (a, b) => (a === b ? 9n : a) + a],
  ]));

test('RISC-V arithmetic, branches and atomics', () =>
  check('RISCV', 'x', 'ld a0,0(t0); ld a1,0(t1)', [
    ['addw a2,a0,a1', (a, b) => sw(a + b)],
    ['srl a2,a0,a1', (a, b) => x(a) >> (b & 63n)],
    ['sraiw a2,a0,3', (a) => sw(a) >> 3n],
    ['sltu a2,a0,a1', (a, b) => x(a) < x(b)],
    ['lui a2,0x80000; xor a2,a2,a0', (a) => a ^ -(2n ** 31n)],
    ['ble a0,a1,on; li a2,1; on:', (a, b) => a > b],
    ['bgeu a0,a1,on; li a2,1; on:', (a, b) => x(a) < x(b)],
    ['addi zero,a0,1; snez a2,x0', () => 0n],
    ['amomin.w a2,a1,(t2); lw a3,0(t2); sub a2,a2,a3', (a, b) => (sw(a) < sw(b) ? 0n : sw(a) - sw(b)), 32],
  ]));

const arm = (code, ending = '', initial = '0:X1=x; 0:X2=p; p=x') => runThreads('AArch64', initial, [code], ending);

test('addresses are loaded, compared and given offsets', async () => {
  const code =
    'LDR X3,[X2]; CMP X3,X1; CSET W4,EQ; CMP X3,X2; CSET W5,EQ; STR W4,[X3],#4; STR W4,[X3,#-4]!; ADD X6,X3,#8';
  assert.equal((await arm(code, 'locations [0:X3; 0:X4; 0:X5; 0:X6; x]')).outcomes, [
    '0:X3=x; 0:X4=1; 0:X5=0; 0:X6=x+8; [x]=1;',
  ]);
  assert.is((await arm('LDR W0,[%p]', 'forall 0:X0=3', '%p=x; x=3')).observation, 'Always');
});

test('a loop runs for all its rounds', async () => {
  assert.is((await arm('MOV W0,#9; on: ADD W3,W3,W0; SUBS W0,W0,#1; B.NE on', 'forall 0:X3=45')).observation, 'Always');
});

test('a comment in the description may run up to the initial state', async () => {
  assert.is((await runThreads('RISCV T\n(* open', 'x=1', ['nop'], 'forall x=1')).observation, 'Always');
});

test('what is not modelled is refused at its instruction', async () => {
  for (const [code, problem] of [
    ['NOP; LDP W0,W3,[X1]', 'not supported'],
    ['NOP; LDR W0,[X1,#4]', 'at an offset'],
    ['STR W0,[X1]; LDR X0,[X1]', 'mixed sizes'],
    ['STR W0,[X1]; STRB W0,[X1]', 'mixed sizes'],
    ['LDR W0,[X1]; LDR W3,[X0]', 'holds no address'],
    ['LDR X0,[X2]; AND X0,X0,#1', 'no bits'],
    ['CMP X1,X2; CSET W0,LT', 'only by EQ and NE'],
    ['NOP; B nowhere', 'not in its thread'],
    ['on:; on:', 'twice'],
    ['NOP; ADD W0,X3,#1', 'a W register'],
    ['NOP; MOV W0', 'lacks'],
    ['NOP; NOP W0', 'too many'],
  ]) {
    const { line, message } = await refusal(() => arm(code));
    assert.match(message, problem, code);
    assert.is(line, 5, code);
  }
});

test.run();
