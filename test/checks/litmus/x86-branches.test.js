// Flags, jumps and locks on x86. herd7 lacks most of these instructions, so the expected values follow Intel's manual.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runLitmus } from '../../../dist/src/index.js';
import { refusal, SEED } from '../../support/run.js';
import { generateBranchingTests } from './branching.js';
import { runThreads } from './threads.js';

const architectureOf = (code) => (/[A-Z]{3}/.test(code) ? 'X86' : 'X86_64');
const run = (initial, threads, ending = '', options = {}) =>
  runThreads(architectureOf(threads[0]), initial, threads, ending, { workers: 1, ...options });

/** Each case is an initial state, one thread, and its final state. */
async function expectStates(...cases) {
  for (const [initial, code, state] of cases) {
    const { outcomes } = await run(initial, [code], `locations [${state.replace(/=[^;]*|[[\]]/g, '')}]`);
    assert.equal(outcomes, [state], code);
  }
}

const CONDITIONS = {
  'e z': ({ result }) => result === 0n,
  'b c nae': ({ carry }) => carry,
  'be na': ({ carry, result }) => carry || result === 0n,
  s: ({ result }) => result < 0n,
  o: ({ result, exact }) => result !== exact,
  'p pe': ({ result }) => BigInt.asUintN(8, result).toString(2).replaceAll('0', '').length % 2 === 0,
  'l nge': ({ exact }) => exact < 0n,
  'le ng': ({ exact, result }) => exact < 0n || result === 0n,
};
const OPPOSITES = ['ne nz', 'ae nb nc', 'a nbe', 'ns', 'no', 'np po', 'ge nl', 'g nle'];
const JUMPS = Object.entries(CONDITIONS).flatMap(([names, holds], i) => [
  ...names.split(' ').map((name) => [name, holds]),
  ...OPPOSITES[i].split(' ').map((name) => [name, (sum) => !holds(sum)]),
]);

test('every conditional jump follows the flags, at every width', async () => {
  const operations = { cmp: (a, b) => a - b, add: (a, b) => a + b, test: (a, b) => a & b };
  const jumps = JUMPS.map(([name], i) => `j${name} 1f; leaq ${2 ** i}(%rdx),%rdx; 1:`).join(';');
  for (const [bits, suffix, operands] of [
    [8, 'b', '%bl,%al'],
    [16, 'w', '%bx,%ax'],
    [32, 'l', '%ebx,%eax'],
    [64, 'q', '%rbx,%rax'],
  ]) {
    const least = -(1n << BigInt(bits - 1));
    for (const [a, b] of [
      [1n, 1n],
      [1n, 2n],
      [-1n, 1n],
      [least, 1n],
      [~least, -1n],
      [~least, 3n],
      [least, least],
    ]) {
      for (const [mnemonic, operate] of Object.entries(operations)) {
        const [exact, unsigned] = [operate(a, b), operate(BigInt.asUintN(bits, a), BigInt.asUintN(bits, b))];
        const sum = { exact, result: BigInt.asIntN(bits, exact), carry: unsigned !== BigInt.asUintN(bits, unsigned) };
        const notTaken = JUMPS.reduce((mask, [, holds], i) => mask + (holds(sum) ? 0 : 2 ** i), 0);
        await expectStates([
          `0:rax=${a}; 0:rbx=${b}`,
          `${mnemonic}${suffix} ${operands}; ${jumps}`,
          `0:rdx=${notTaken};`,
        ]);
      }
    }
  }
});

test('each instruction has its result and its flags', () =>
  expectStates(
    ['0:rax=6', 'subl $7,%eax; setc %bl', '0:rax=-1; 0:rbx=1;'],
    ['0:rax=6', 'cmpl $7,%eax; incl %eax; decl %eax; notl %eax; setb (x)', '0:rax=-7; [x]=1;'],
    ['0:rax=6', 'cmpl $7,%eax; andl $3,%eax; orl $8,%eax; xorl $1,%eax; setb %bl', '0:rax=11; 0:rbx=0;'],
    ['0:rax=6', 'negl %eax; adcl $0,%ebx; cmpl $2,%ebx; sbbl %ecx,%ecx', '0:rax=-6; 0:rbx=1; 0:rcx=-1;'],
    ['x=1; 0:rax=-1', 'lock xaddl %eax,(x); setz %bl', '0:rax=1; 0:rbx=1; [x]=0;'],
    ['x=2; 0:rax=1', 'lock cmpxchgl %ecx,(x); setl %bl; lock cmpxchgl %ecx,(x); setz %dl', '0:rbx=1; 0:rdx=1; [x]=0;'],
    ['x=2', 'lock btsl $0,(x); setc %al; lock btrl $1,(x); setc %bl; btcl $4,(x)', '0:rax=0; 0:rbx=1; [x]=17;'],
    ['0:rax=-7; 0:rcx=2', 'sarl %eax; setc %bl; shll %cl,%eax; shrl $28,%eax', '0:rax=15; 0:rbx=1;'],
    ['0:rax=1', 'cmpl $1,%eax; shll %cl,%eax; sete %bl', '0:rbx=1;'],
    ['uint8_t x=200', 'movzbl (x),%eax; movsbl (x),%ebx; movslq %ebx,%rcx', '0:rax=200; 0:rbx=-56; 0:rcx=-56;'],
    [
      '0:rax=5',
      'test %al,%al; cmovne %eax,%ebx; cmovel %eax,%ecx; leal 1(%rax,%rax,2),%edx',
      '0:rbx=5; 0:rcx=0; 0:rdx=16;',
    ],
    ['0:rax=x', 'xorl %eax,%eax; pause; rep nop; nopl 0(%rax,%rax,1)', '0:rax=0;'],
    ['x=255; 0:EAX=-1', 'MOVZX EBX,BYTE PTR [x]; CMP EAX,1; SETL CL; SETA DL', '0:EBX=255; 0:ECX=1; 0:EDX=1;'],
  ));

test('paths part and meet, and loops run for all their rounds', () =>
  expectStates(
    ['0:rbx=7', 'jmp on; movl $1,%ebx; on: ret; movl $2,%ebx', '0:rbx=7;'],
    ['', 'movl $9,%ecx; 1: addl %ecx,%eax; decl %ecx; jnz 1b', '0:rax=45;'],
    ['0:ECX=9', 'on: ADD EAX,ECX; LOOP on; JECXZ end; INC EAX; end:', '0:EAX=45; 0:ECX=0;'],
  ));

const ATT_SECTION = 'movl (n),%edx; incl %edx; movl %edx,(n)';
const INTEL_SECTION = 'MOV EDX,[n]; INC EDX; MOV [n],EDX';
const LOCKS = [
  `1: movl $1,%eax; LOCK xchgl %eax,(k); testl %eax,%eax; jnz 1b; ${ATT_SECTION}; movl $0,(k)`,
  `movl $1,%ebx; 1: xorl %eax,%eax; LOCK cmpxchgl %ebx,(k); jne 1b; ${ATT_SECTION}; movl $0,(k)`,
  `1: LOCK btsl $0,(k); jnc 3f; 2: pause; testl $1,(k); jnz 2b; jmp 1b; 3: ${ATT_SECTION}; movl $0,(k)`,
  `movl $1,%eax; LOCK xaddl %eax,k(%rip); 1: cmpl %eax,(turn); jne 1b; ${ATT_SECTION}; incl (turn)`,
  `a: LOCK DEC [free]; JNS c; b: CMP [free],$0; JLE b; JMP a; c: ${INTEL_SECTION}; MOV [free],$1`,
];

test('locks exclude, and fail without their prefix', async () => {
  for (const lock of LOCKS) {
    const count = async (code) => (await run('free=1', [code, code], 'forall n=2')).observation;
    assert.is(await count(lock.replace('LOCK', 'lock')), 'Always', lock);
    // An exchange is locked anyway. Without a lock, `bts` can undo a release, and the others let both threads in.
    if (!/ xchg/.test(lock)) assert.is(await count(lock.replace('LOCK ', '')), 'Sometimes', lock);
  }
});

test("Peterson's lock needs mfence, and neither sfence nor lfence will do", async () => {
  const peterson = (fence, me, you) =>
    `movl $1,(f${me}); movl $${you},(turn); ${fence}; 1: cmpl $0,(f${you}); je 2f; cmpl $${you},(turn); je 1b;
     2: ${ATT_SECTION}; movl $0,(f${me})`;
  for (const [fence, expected] of [
    ['mfence', 'Always'],
    ['sfence; lfence', 'Sometimes'],
  ])
    assert.is((await run('', [peterson(fence, 0, 1), peterson(fence, 1, 0)], 'forall n=2')).observation, expected);
});

test('under a weaker model, sfence orders stores and lfence loads', async () => {
  const message = async (writer, reader, memory) => {
    const threads = [`movl $1,(x); ${writer}; movl $1,(y)`, `movl (y),%eax; ${reader}; movl (x),%ebx`];
    return (await run('', threads, 'exists 1:rax=1 /\\ 1:rbx=0', { memory })).observation;
  };
  assert.equal([await message('sfence', 'nop', 'pso'), await message('lfence', 'nop', 'pso')], ['Never', 'Sometimes']);
  assert.equal(
    [await message('sfence', 'lfence', 'arm'), await message('sfence', 'sfence', 'arm')],
    ['Never', 'Sometimes'],
  );
});

test('what x86 leaves undefined, or does not allow, is refused at its instruction', async () => {
  for (const [code, problem] of [
    ['cmpq $0,%rsi; jg end', 'the flag SF'],
    ['shll $2,%eax; jo end', 'the flag OF'],
    ['movl $32,%eax; btsl %eax,(x)', 'beyond its operand'],
    ['nop; jne nowhere', 'not in its thread'],
    ['nop; jne 1b', 'not in its thread'],
    ['nop; jmp', 'lacks a label'],
    ['nop; lock cmpl $0,(x)', 'operands'],
    ['nop; lock incl %eax', 'operands'],
    ['nop; shll %bl,%eax', 'operands'],
    ['nop; movzx (x),%rax', 'narrower'],
    ['nop; leaq x(%rip),%rax', 'takes the address'],
    ['nop; rep movsb', 'not supported'],
    ['nop; clflush (x)', 'not supported'],
  ]) {
    const { line, message } = await refusal(() => run('0:rsi=x', [`${code}; end:`]));
    assert.match(message, problem, code);
    assert.is(line, 5, code);
  }
});

test('generated tests with branches do not depend on reduction, and a weaker model only adds', async () => {
  const series = generateBranchingTests(SEED);
  for (let i = 0; i < 25; i++) {
    const { source } = series.next().value;
    const under = async (memory, reduce) =>
      (await runLitmus({ file: 'a.litmus', source, memory, reduce, workers: 1 })).outcomes;
    const [sc, tso, unreduced] = [await under('sc'), await under('tso'), await under('tso', false)];
    assert.equal(tso, unreduced, source);
    assert.ok(
      sc.every((outcome) => tso.includes(outcome)),
      source,
    );
  }
});

test.run();
