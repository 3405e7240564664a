// Arrays and null pointers, on every architecture.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { refusal } from '../../support/run.js';
import { runThreads } from './threads.js';

const run = (architecture, initial, threads, ending = '') =>
  runThreads(architecture, initial, threads, ending, { workers: 1 });

test('an element is reached by an offset or an index', async () => {
  for (const [architecture, base, index, code] of [
    ['AArch64', 'X0', 'X1', 'LDR W2,[X0,#4]; STR W2,[X0,X1,LSL #2]'],
    ['RISCV', 'a0', 'a1', 'lw a2,4(a0); slli a1,a1,2; add a0,a0,a1; sw a2,0(a0)'],
    ['X86_64', 'rax', 'rbx', 'movl 4(%rax),%ecx; movl %ecx,(%rax,%rbx,4)'],
    ['X86_64', 'rax', 'rbx', 'movl v+4(%rip),%ecx; movl %ecx,v(,%rbx,4)'],
    ['X86', 'EAX', 'EBX', 'ADD EAX,12; MOV ECX,[EAX-8]; MOV [v+EBX*4],ECX'],
  ]) {
    const initial = `0:${base}=v; 0:${index}=2; int v[3]={1,-2,3}`;
    const { outcomes, observation } = await run(
      architecture,
      initial,
      [code],
      'locations [v[2]; w] forall v={1,-2,-2}',
    );
    assert.equal([outcomes, observation], [['v={1,-2,-2}; [w]=0; v[2]=-2;'], 'Always'], code);
  }
});

test('elements are locations of their own', async () => {
  const message = async (barrier) => {
    const threads = ['MOV W1,#1; STRB W1,[X0]; DMB ST; STRB W1,[X0,#1]', `LDRB W1,[X0,#1]; ${barrier}; LDRB W2,[X0]`];
    return (await run('AArch64', 'uint8_t v[2]; 0:X0=v; 1:X0=v', threads, 'exists 1:X1=1 /\\ 1:X2=0')).observation;
  };
  assert.equal([await message('NOP'), await message('DMB LD')], ['Sometimes', 'Never']);
});

test('an index is an address dependency', async () => {
  const threads = ['MOV W1,#1; STR W1,[X0,#4]; STLR W1,[X3]', 'LDR W1,[X3]; LDR W2,[X0,W1,SXTW #2]'];
  const { outcomes } = await run(
    'AArch64',
    'int v[2]; 0:X0=v; 1:X0=v; 0:X3=i; 1:X3=i',
    threads,
    'locations [1:X1; 1:X2]',
  );
  assert.equal(outcomes, ['1:X1=0; 1:X2=0;', '1:X1=1; 1:X2=1;']);
});

test('an element has an address, and can hold one', async () => {
  const initial = '0:X0=&v[1]; int64_t v[2]={x,y}; y=7';
  const { outcomes, observation } = await run(
    'AArch64',
    initial,
    ['LDR X1,[X0]; LDR W2,[X1]'],
    'locations [0:X2; v] forall 0:X0=&v[1]',
  );
  assert.equal([outcomes, observation], [['0:X0=v+8; 0:X2=7; v={x,y};'], 'Always']);
});

test('what leaves an array, or splits or joins its elements, is refused', async () => {
  for (const [architecture, initial, code, ending, problem] of [
    ['AArch64', 'int v[2]; 0:X0=v', 'LDR W1,[X0,#8]', '', 'at an offset'],
    ['AArch64', 'int v[2]; 0:X0=v', 'LDR W1,[X0,#-4]', '', 'at an offset'],
    ['AArch64', 'int v[2]; 0:X0=v; 0:X2=0x400000000', 'LDR W1,[X0,X2]', '', 'at an offset'],
    ['AArch64', 'int v[2]; 0:X0=v', 'LDRH W1,[X0,#2]', '', 'at an offset'],
    ['AArch64', 'int v[2]; 0:X0=v', 'STR X1,[X0]', '', 'mixed sizes'],
    ['RISCV', 'int v[2]; 0:a0=v', 'ld a1,0(a0)', '', 'mixed sizes'],
    ['RISCV', 'int v[2]={0,256}; 0:a0=v', 'sb a1,4(a0)', '', 'mixed sizes'],
    ['X86_64', 'int v[2]', 'movq $1,(v)', '', 'more than one element'],
    ['X86_64', 'int v[2]={0,256}', 'movb $1,4(v)', 'exists v[1]=1', 'mixed sizes'],
    ['X86', 'int v[2]', 'MOV [v+8],$1', '', 'at an offset'],
    ['X86', 'int v[2]={1}', 'NOP', '', 'expected 2 values'],
    ['X86', 'int v[0]', 'NOP', '', 'from 1 to'],
    ['X86', 'int v[2]; v[1]=3', 'NOP', '', 'twice'],
    ['X86', 'int v[2]; p=v[1]', 'NOP', '', 'not a value'],
    ['X86', 'int v[2]', 'NOP', 'exists v[2]=0', 'no element 2'],
    ['X86', 'int v[2]', 'NOP', 'exists v=0', 'each element'],
    ['X86', 'int v', 'NOP', 'exists v[0]=0', 'not an array'],
  ])
    assert.match((await refusal(() => run(architecture, initial, [code], ending))).message, problem, initial + code);
});

test('a flag can guard a pointer that is null until then', async () => {
  for (const [architecture, [pointer, item, flag, seen], writer, reader] of [
    [
      'AArch64',
      ['X0', 'X1', 'X2', 'X5'],
      'STR X1,[X0]; STLR X1,[X2]',
      'LDAR X3,[X2]; CBZ X3,end; LDR X4,[X0]; LDR W5,[X4]',
    ],
    ['AArch64', ['X0', 'X1', 'X2', 'X5'], 'STR X1,[X0]', 'LDR X3,[X0]; TST X3,X3; CSEL X4,X3,X2,NE; LDR W5,[X4]'],
    ['AArch64', ['X0', 'X1', 'X2', 'X5'], 'STR X1,[X0]', 'LDR X3,[X0]; CBZ X3,end; LDR X4,[X0]; LDR W5,[X4]'],
    ['RISCV', ['a0', 'a1', 'a2', 'x15'], 'sd a1,0(a0)', 'ld a3,0(a0); beqz a3,end; ld a4,0(a0); lw a5,0(a4)'],
    [
      'X86_64',
      ['rax', 'rbx', 'rcx', 'rdx'],
      'movq %rbx,(%rax)',
      'movq (%rax),%rsi; testq %rsi,%rsi; jz end; movl (%rsi),%edx; movl $6,(%rsi)',
    ],
    ['X86', ['EAX', 'EBX', 'ECX', 'EDX'], 'MOV [EAX],EBX', 'CMP [EAX],$0; JE end; MOV ESI,[EAX]; MOV EDX,[ESI]'],
  ]) {
    const registers = [0, 1].map((thread) => `${thread}:${pointer}=p; ${thread}:${flag}=ready;`).join('');
    const initial = `int *p=0; item=5; 0:${item}=item; ${registers}`;
    const { outcomes } = await run(architecture, initial, [writer, `${reader}; end:`], `locations [1:${seen}]`);
    assert.equal(outcomes, [`1:${seen}=0;`, `1:${seen}=5;`], reader);
  }
});

test('a pointer that stays null, or that a failed compare-and-swap would clear, is not followed as null', async () => {
  const guarded = 'LDR X1,[X0]; CBZ X1,end; STR W2,[X1]; end:';
  assert.equal((await run('AArch64', '0:X0=p', [guarded], 'locations [p]')).outcomes, ['[p]=0;']);
  const cleared = 'CAS X2,XZR,[X0]; LDR X3,[X0]; LDR W4,[X3]';
  assert.equal((await run('AArch64', 'int *p=&x; x=5; 0:X0=p', [cleared], 'locations [0:X4]')).outcomes, ['0:X4=5;']);
});

test('a guard that the model can get round is refused at the access', async () => {
  const threads = ['STR X1,[X0]; STLR X1,[X2]', 'LDR X3,[X2]; CBZ X3,end; LDR X4,[X0]; LDR W5,[X4]; end:'];
  const { message, line } = await refusal(() => run('AArch64', '0:X0=p; 1:X0=p; 0:X1=x; 0:X2=f; 1:X2=f', threads));
  assert.equal([message, line], ['this can reach memory through a register that holds no address', 7]);
});

test.run();
