import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runLitmus } from '../../../dist/src/index.js';
import { folderWith, interlock, refusal } from '../../support/run.js';

const run = (source, memory) => runLitmus({ file: 'a.litmus', source, memory });
const both = (instruction, initial = '') =>
  `X86_64 T\n{ ${initial} }\n P0 | P1 ;\n ${instruction} | ${instruction} ;\nlocations [0:rax; 1:rax;]\nexists (x=2)`;

test('an increment is atomic only if it is locked', async () => {
  for (const instruction of ['incq (x)', 'addq $1,(x)']) {
    assert.is((await run(both(instruction))).observation, 'Sometimes');
    for (const prefix of ['lock', 'lock;'])
      assert.is((await run(both(`${prefix} ${instruction}`))).observation, 'Always');
  }
});

test('the outcomes are the same with and without reduction', () => {
  const [reduced, unreduced] = ['--reduce', '--no-reduce'].map(
    (flag) => interlock(`litmus examples/litmus/SB.litmus --json ${flag}`).json,
  );
  assert.equal([reduced.outcomes.length, reduced.outcomes], [4, unreduced.outcomes]);
});

test('xadd, xchg and cmpxchg yield the old value', async () => {
  assert.equal((await run(both('lock xaddq %rax,(x)', '0:rax=1; 1:rax=1'))).outcomes, [
    '0:rax=0; 1:rax=1; [x]=2;',
    '0:rax=1; 1:rax=0; [x]=2;',
  ]);
  assert.equal((await run(both('xchgl (x),%eax', '0:rax=1; 1:rax=2'))).outcomes, [
    '0:rax=0; 1:rax=1; [x]=2;',
    '0:rax=2; 1:rax=0; [x]=1;',
  ]);
  assert.equal((await run(both('lock cmpxchgq %rbx,(x)', '0:rbx=1; 1:rbx=2'))).outcomes, [
    '0:rax=0; 1:rax=1; [x]=1;',
    '0:rax=2; 1:rax=0; [x]=2;',
  ]);
});

test("Intel's syntax, pointers in registers, filters and forall", async () => {
  const source =
    'X86 T\n{ x=5; 0:ESI=x; }\n P0 | P1 ;\n MOV EAX,[ESI] | LOCK ADD [x],$2 ;\n MOV [y],EAX | ;\nfilter (0:EAX=7)\nforall (y=7 /\\ ~(x=5))';
  const { outcomes, observation } = await run(source);
  assert.equal([outcomes, observation], [['[x]=7; [y]=7;'], 'Always']);
});

test('PSO lets stores pass each other, and TSO does not', async () => {
  const source =
    'X86_64 MP\n{}\n P0 | P1 ;\n movq $1,(x) | movq (y),%rax ;\n movq $1,(y) | movq (x),%rbx ;\nexists (1:rax=1 /\\ 1:rbx=0)';
  assert.equal(
    [(await run(source, 'tso')).observation, (await run(source, 'pso')).observation],
    ['Never', 'Sometimes'],
  );
});

test('what is not supported is refused at its place', async () => {
  const { line, column, message } = await refusal(() => run(both('movnti %eax,(x)')));
  assert.equal([line, column], [4, 2]);
  assert.match(message, 'not supported');
  assert.match((await refusal(() => run('PPC T\n{}\nP0;'))).message, 'only X86');
});

test('a bad file does not hold up the rest', () => {
  const { status, stdout } = interlock('litmus bad.litmus good.litmus --json', {
    cwd: folderWith({ 'bad.litmus': '', 'good.litmus': both('mfence') }),
  });
  const [bad, good] = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.equal([status, bad.verdict, good.file, good.observation], [2, 'error', 'good.litmus', 'Never']);
});

test.run();
