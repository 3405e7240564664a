// What a test means. Unless a case says otherwise, the expected values are those of herd7 7.57.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runLitmus } from '../../../dist/src/index.js';
import { refusal } from '../../support/run.js';

const run = (source) => runLitmus({ file: 'a.litmus', source, workers: 1 });

function litmus(initial, code, ending = '') {
  const names = code
    .split(';')[0]
    .split('|')
    .map((_, thread) => `P${thread}`);
  return `${/^[A-Z]/.test(code) ? 'X86' : 'X86_64'} T\n{ ${initial} }\n${names.join('|')};\n${code};\n${ending}`;
}

/** Each case is an initial state, the code, and every final state. */
async function expectStates(...cases) {
  for (const [initial, code, ...states] of cases) {
    const locations = states[0].replace(/=[^;]*|[[\]]/g, '');
    assert.equal((await run(litmus(initial, code, `locations [${locations}]`))).outcomes, states, code);
  }
}

async function expectRefusals(...cases) {
  for (const [source, message, line] of cases) {
    const diagnostic = await refusal(() => run(source));
    assert.match(diagnostic.message, message);
    assert.is(diagnostic.line, line, source);
  }
}

const isTrue = async (condition, initial = 'x=1') =>
  (await run(litmus(initial, 'mfence', `exists ${condition}`))).observation === 'Always';

test('arithmetic wraps at every width', () =>
  expectStates(
    ['uint8_t x=255', 'incb (x)', '[x]=0;'],
    ['int8_t x=127', 'incb (x)', '[x]=-128;'],
    ['uint16_t x', 'decw (x)', '[x]=65535;'],
    ['uint32_t x=4294967295', 'lock incl (x)', '[x]=0;'],
    ['x=2147483647', 'INC [x]', '[x]=-2147483648;'],
    ['uint64_t x=4294967295', 'incq (x)', '[x]=4294967296;'],
    ['int64_t x=0x7fffffffffffffff', 'incq (x)', '[x]=-9223372036854775808;'],
    ['uint64_t x', 'lock addq $-1,(x)', '[x]=18446744073709551615;'],
    ['uint8_t x=255; 0:rbx=7', 'incb (x); movb $0,%al; cmpxchgb (x),%bl', '[x]=7;'],
  ));

test('a type says how a value is printed and compared, and the default is int', async () => {
  await expectStates(
    ['', 'movq $4294967297,%rax; movq $-1,(x)', '0:rax=1; [x]=-1;'],
    ['char x=200; short y=40000; long z=4294967297', 'nop', '[x]=-56; [y]=-25536; [z]=1;'],
    ['x=-1; uint64_t 0:rax', 'movq (x),%rax', '0:rax=4294967295;'],
    ['0:rax=4294967297; uint64_t x', 'movq %rax,(x)', '0:rax=1; [x]=4294967297;'],
  );
  assert.equal([await isTrue('x=4294967295', 'x=-1'), await isTrue('x=4294967295', 'int64_t x=-1')], [true, false]);
});

test('a write of 32 bits clears the upper half of a register, and a narrower one keeps it', () =>
  expectStates(
    ['uint64_t 0:rax=0x100000002', 'incl %eax', '0:rax=3;'],
    ['uint64_t 0:rax=-1; x=-1', 'movl (x),%eax', '0:rax=4294967295;'],
    ['uint64_t 0:rax=0x100011111', 'movw $1,%ax', '0:rax=4295032833;'],
    ['uint64_t 0:rax=0x100001111', 'movb $1,%ah', '0:rax=4294967569;'],
    ['0:rax=0x1234', 'movb %ah,%bl; movb %al,%r9b', '0:rbx=18; 0:r9=52;'],
    ['uint64_t 0:rax', 'movl $-1,%eax; movl %eax,%eax', '0:rax=4294967295;'],
  ));

test('cmpxchg takes its destination first, and may use the accumulator for either operand', () =>
  expectStates(
    ['0:rax=1; 0:rbx=5', 'cmpxchgl %ebx,%eax', '0:rax=5; 0:rbx=5;'],
    ['0:rax=1; 0:rbx=5', 'cmpxchgl %eax,%ebx', '0:rax=5; 0:rbx=5;'],
    ['0:rax=1; 0:rbx=5; 0:rcx=1', 'cmpxchgl %ecx,%ebx', '0:rax=1; 0:rcx=5;'],
    ['uint64_t 0:rax=0x100000001; 0:rbx=5; x=1', 'lock cmpxchgl (x),%ebx', '0:rax=4294967297; [x]=5;'],
    ['uint64_t 0:rax=0x100000001; 0:rbx=5; x=2', 'lock cmpxchgl (x),%ebx', '0:rax=2; [x]=2;'],
    ['x=1', 'cmpxchgl (x),%ebx | movl $2,(x)', '[x]=2;'],
  ));

test("what herd7 cannot run follows Intel's manual", () =>
  expectStates(
    ['0:rax=3', 'xaddl %eax,%eax', '0:rax=6;'],
    ['0:rax=0x1ff; 0:rbx=2', 'xaddb %bl,%al', '0:rax=257; 0:rbx=255;'],
    ['uint64_t 0:rax=0x100000001', 'xchgl %eax,%eax', '0:rax=1;'],
    ['0:rax=0x102', 'xchgb %al,%ah', '0:rax=513;'],
    ['uint64_t x=18446744073709551615; 0:rax=2', 'lock xaddq %rax,(x)', '0:rax=-1; [x]=1;'],
    ['0:EAX=1; 0:EBX=5', 'CMPXCHG EAX,EBX', '0:EAX=5;'],
    ['x=1', 'cmpxchgl %ebx,(x) | movl $2,(x)', '[x]=1;', '[x]=2;'],
  ));

test('addresses move through registers and memory', async () => {
  await expectStates(
    ['0:rax=x; x=3', 'movl (%rax),%eax', '0:rax=3;'],
    ['0:rax=x; x=7', 'xchgq %rax,(%rax)', '0:rax=7; [x]=x;'],
    ['int *p=&x', 'movq (p),%rax; movl $1,0(%rax)', '0:rax=x; [p]=x; [x]=1;'],
    ['p=x; 0:ESI=y; x=1; y=2', 'MOV [p],ESI | MOV EDI,[p]; | MOV EAX,[EDI]', '1:EAX=1;', '1:EAX=2;'],
  );
  assert.equal(
    [await isTrue('p=x', 'p=x'), await isTrue('p=y', 'p=x'), await isTrue('p=0', 'p=x')],
    [true, false, false],
  );
});

test("registers are listed in herd7's order, and states by value", () =>
  expectStates(
    ['', 'nop', '0:rsi=0; 0:rdi=0; 0:r8=0; 0:r10=0; [B]=0; [a]=0;'],
    ['', 'movl $10,(x) | movl $2,(x) | movl $-1,(x)', '[x]=-1;', '[x]=2;', '[x]=10;'],
  ));

test('implication binds tighter than "and" and "or", looser than "not", and to the right', async () => {
  for (const condition of ['true \\/ true => false', 'false => false => false', '~true => true', 'x=1 \\/ x=2 /\\ x=3'])
    assert.ok(await isTrue(condition), condition);
  for (const condition of ['x=2 /\\ x=2 => x=1', 'false => true /\\ false', 'not x=1 /\\ x=2'])
    assert.not.ok(await isTrue(condition), condition);
});

test('comments nest, and none begins in a string or a Key=value line', async () => {
  assert.ok(await isTrue('x=1 (* a (* b *) /\\ x=2 *)'));
  await expectStates(['', 'movl $2,(x) (* a (* b *) ; movl $3,(x) | *)', '[x]=2;']);
  for (const description of ['"a (* b"', '"a\n{ x=2 } b"', 'Cycle=a { b (* c']) {
    const { outcomes, condition } = await run(`X86_64 T\n${description}\n{x=1}\nP0;\nnop;\nexists x (* c *) = 1`);
    assert.equal([outcomes, condition], [['[x]=1;'], 'x = 1']);
  }
});

test('a description is free text', async () => {
  for (const description of [
    'the 5" disk',
    '"a \\"b c"',
    '"never closed',
    'when x=1 the "flag\nis" set',
    'Doc="a\nb"',
    '(* "a *) b" *)',
    'The variant = the simple one',
    'Variant=',
    'uses {x,y}, and (*p) too',
  ]) {
    const { outcomes } = await run(`X86_64 T\n${description}\n {x=1}\nP0;\nnop; (* a " mark *)\nexists x=1`);
    assert.equal(outcomes, ['[x]=1;'], description);
  }
  const { name, outcomes } = await run('X86_64 T(alias) some words { x=1 }\nP0;\nnop;\nexists x=1');
  assert.equal([name, outcomes], ['T', ['[x]=1;']]);
});

test('`observed` asks whether one of its states is reached', async () => {
  const race = (ending) => run(litmus('', 'movl $1,(x) | movl (x),%eax', ending));
  const { quantifier, condition, outcomes, observation } = await race('observed 1:rax=1; x=1; and 1:rax=2; x=1;');
  assert.equal(
    [quantifier, condition, outcomes, observation],
    ['exists', '(1:rax=1 /\\ x=1 \\/ 1:rax=2 /\\ x=1)', ['1:rax=0; [x]=1;', '1:rax=1; [x]=1;'], 'Sometimes'],
  );
  assert.is((await race('observed 1:rax=0; and 1:rax=1')).observation, 'Always');
  assert.is((await race('final (x=2); with tso: ~exists; default: exists;')).observation, 'Never');
  await expectRefusals([litmus('', 'nop', 'observed x=1, y=1;'), "expected ';'", 5]);
});

test('what the format has and we do not model is refused', () =>
  expectRefusals(
    ['X86_64 T\nVariant=mixed\n{}\nP0;\nnop;', 'Variant', 2],
    ['X86_64 T\n"a" MT = x:device\n{}\nP0;\nnop;', 'MT', 2],
    ['X86_64 T\n{}\nP1 | P0;\nnop | nop;', 'expected P0', 3],
    [litmus('3:rax=1', 'nop'), 'no thread P3', 2],
    [litmus('x=1; x=2', 'nop'), 'twice', 2],
    [litmus('x=1 y=2', 'nop'), "expected ';'", 2],
    [litmus('float x=1', 'nop'), "the type 'float'", 2],
    [litmus('uint64_t x', 'NOP'), "the type 'uint64_t'", 2],
    [litmus('x=18446744073709551616', 'nop'), '64 bits', 2],
    [litmus('0:rax=x', 'movl $1,(%rax,%rbx,3)'), 'not an address', 4],
    [litmus('', 'movb $1,%eax'), 'different sizes', 4],
    [litmus('', 'mov $1,%al'), 'suffix', 4],
    [litmus('', 'MOV RAX,$1'), "'RAX' is not a register", 4],
    [litmus('uint64_t 0:rax', 'nop', 'exists 0:eax=0'), 'only a part', 5],
    [litmus('', 'nop', 'locations [x uint8_t]'), "expected ';'", 5],
    [litmus('', 'nop', 'exists [x]=[y]'), 'compared only', 5],
    [litmus('', 'nop', 'exists x=1 << a >> /\\ x=2'), 'end of the test', 5],
    [litmus('', 'nop', 'exists x=1 (* a (* b *)'), 'never ends', 5],
  ));

test('a test is refused if an execution would need what we do not model', () =>
  expectRefusals(
    [litmus('x=256', 'movb $1,(x)', 'exists x=1'), 'mixed sizes', 2],
    [litmus('x=255', 'incb (x)', 'exists x=0'), 'mixed sizes', 4],
    [litmus('p=x', 'movq (p),%rax; movw $256,(x); movb $1,(%rax); movw (x),%bx'), 'mixed sizes', 4],
    [litmus('uint64_t 0:rax', 'movl $-1,%eax', 'exists 0:rax=0'), 'disagree on 0:rax', 2],
    [litmus('0:rax=255', 'incb %al; movb %ah,%bl'), 'disagree on 0:rax', 4],
    [litmus('0:rax=0x102', 'cmpxchgb (x),%bl', 'exists 0:rax=0'), 'disagree on 0:rax', 2],
    [litmus('0:rax=x', 'orq $1,%rax'), 'no bits', 4],
    [litmus('0:rax=x', 'movl $1,4(%rax)'), 'at an offset', 4],
    [litmus('0:rax=x', 'movl %eax,%ebx'), 'no bits', 4],
    [litmus('0:rax=x', 'movq $1,%rax; movl $1,(%rax)'), 'no address', 4],
    [litmus('0:rax=x', 'movq %rax,(p) | movq (p),%rbx; | movl (%rbx),%ecx'), 'no address', 4],
  ));

test('sizes may be mixed while the upper bytes stay zero', () =>
  expectStates(
    ['uint64_t x', 'movl $1,(x); movq (x),%rax', '0:rax=1; [x]=1;'],
    ['uint64_t x=0x100000002', 'movl (x),%eax', '0:rax=2; [x]=4294967298;'],
  ));

test.run();
