// Our reports beside herd7's.

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { md5 } from '../../../dist/src/frontend/litmus/md5.js';
import { folderWith, interlock, SEED } from '../../support/run.js';
import { generateBranchingTests } from './branching.js';
import { compareWithHerd, HERD7, hasHerd } from './herd.js';
import { runThreads, sourceOf } from './threads.js';

/** Each starts with the hash that herd7 7.57 gives it. */
const HASHED = [
  [
    '019b0265db635c1a0c243e6b191645cd',
    'X86',
    '0:EBX=1; x=0x10',
    ['b: lock xchg [x],EBX; INC EAX; CMP EAX,2; JNE b; a:', 'MOVL [y],$-1; mfence'],
    'exists y=1 /\\ 0:EAX=2',
  ],
  [
    '28f1d70ef8f19b8f2a52a3879171f9ea',
    'X86_64',
    'int v[2]={1,2}; 0:rax=v; uint64_t 0:rcx; int *p=&y',
    ['MOVL $1,0(%RAX); movl 4(%rax,%rcx,4),%ebx; nop; lock addl $1,[y]'],
    'locations [v[1]; y; v] filter 0:rbx=2',
  ],
  [
    'ed86c6b0e2de30b82ed74b1ad57baafc',
    'AArch64',
    '%p=x; 0:X10=x; 0:X2=y',
    [
      'ldr w0, [%p, 0]; SUBS WZR,W0,1; b.ne out; STR W0,[X10],#4; out: NEG W3,W0',
      'CSINC W0,WZR,WZR,NE; MOVK X0,#1,LSL #16; ADD W1,W0,W0,LSL #0',
    ],
    'observed 0:X3=0; x=0;',
  ],
  [
    '6617b87c04622f166f1d91cfc623e837',
    'RISCV',
    '0:a0=x; 0:t0=1',
    ['li a1,1; l: lr.w.aq.rl a2,(a0); amoadd.w zero,a1,0(a0); addi a3,a2,0; fence; blt a2,zero,l'],
    'exists 0:a3=0',
  ],
];
const FILES = Object.fromEntries(
  HASHED.map(([, ...parts], i) => [`T${i}.litmus`, sourceOf(...parts).replace(' T\n', ` T${i}\n`)]),
);
const ourLog = () => interlock(`litmus ${Object.keys(FILES).join(' ')}`, { cwd: folderWith(FILES) }).stdout;

test('MD5 is right for every length around the end of a block', () => {
  for (let length = 0; length < 140; length++) {
    const message = Uint8Array.from({ length }, (_, i) => i * 37);
    assert.is(Buffer.from(md5(message)).toString('hex'), createHash('md5').update(message).digest('hex'));
  }
});

test("a report has herd7's hash, however the test is spelled", () => {
  assert.equal(
    ourLog().match(/^Hash=.*/gm),
    HASHED.map(([hash]) => `Hash=${hash}`),
  );
});

test('a test that states its hash keeps it', async () => {
  assert.is((await runThreads('RISCV T\nHash=0123abc\nof', '', ['nop'], '')).hash, '0123abc');
});

// Debian has no package of herd7, so even CI may lack it.
if (hasHerd()) {
  test("generated tests with branches get herd7's answers", async () => {
    const { refusedByInterlock } = await compareWithHerd(generateBranchingTests, { count: 8, seed: SEED });
    assert.equal(refusedByInterlock, {});
  });

  test('mdiff7 finds no state that only one log has', () => {
    const theirs = spawnSync(HERD7, Object.keys(FILES), { cwd: folderWith(FILES), encoding: 'utf8' }).stdout;
    assert.is(theirs.match(/^Hash=/gm).length, HASHED.length);
    const cwd = folderWith({ ours: ourLog(), theirs });
    for (const logs of [
      ['ours', 'theirs'],
      ['theirs', 'ours'],
    ]) {
      const { status, stdout, stderr } = spawnSync(HERD7.replace(/herd7$/, 'mdiff7'), logs, { cwd, encoding: 'utf8' });
      assert.equal([status, stdout, stderr], [0, '', '']);
    }
  });
} else console.log('\nSKIPPED: the comparisons with herd7 and mdiff7, for want of them.');

test.run();
