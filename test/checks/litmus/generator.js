// Random x86 litmus tests that reach every part of the format. Most are meant to run; a few are meant to be refused.

import { seededRandom } from '../../../dist/src/checks/simulate/random.js';

const SUFFIXES = { 8: 'b', 16: 'w', 32: 'l', 64: 'q' };
const PARTS = {
  rax: { 8: ['al', 'ah'], 16: ['ax'], 32: ['eax'], 64: ['rax'] },
  rbx: { 8: ['bl', 'bh'], 16: ['bx'], 32: ['ebx'], 64: ['rbx'] },
  rdi: { 8: ['dil'], 16: ['di'], 32: ['edi'], 64: ['rdi'] },
  r10: { 8: ['r10b'], 16: ['r10w'], 32: ['r10d'], 64: ['r10'] },
};
const C_TYPES = { 8: ['char'], 16: ['short'], 32: ['int', 'long', '', ''], 64: ['intptr_t', 'uintptr_t'] };
const COMMENTS = ['(* a *)', '(* a (* b *) x=9 *)', '(*) c *)', '(* (* (* *) *) "d" *)'];
const DESCRIPTIONS = ['', '"a (* b"', '"c { x=9; }"', 'Cycle=Rfe (* Fre', '(* e (* f *) g *)', '(alias) "h"\nCom=Rf'];

class Generator {
  constructor(below) {
    this.below = below;
    this.isIntel = this.chance(25);
    this.wordBits = this.isIntel ? 32 : 64;
    this.sizes = this.isIntel ? [32] : [8, 16, 32, 32, 64, 64];
    this.usualBits = this.pick(this.sizes);
    this.mixing = this.pick([0, 0, 15, 50]);
    this.registers = this.isIntel ? ['EAX', 'EBX', 'EDI'] : Object.keys(PARTS);
    this.pointer = this.isIntel ? 'ESI' : 'rsi';
    this.hasPointers = this.chance(35);
    this.threads = Array.from({ length: this.pick([1, 2, 2, 2, 3]) }, (_, thread) => thread);
    /** herd7 tries every order of the stores and every source of the loads, so there must be few. */
    this.accessesLeft = 7;
  }

  chance = (percent) => this.below(100) < percent;
  pick = (choices) => choices[this.below(choices.length)];
  some = (most, make) => Array.from({ length: 1 + this.below(most) }, make);
  comment = () => (this.chance(6) ? ` ${this.pick(COMMENTS)} ` : ' ');
  bits = () => (this.chance(this.mixing) ? this.pick(this.sizes) : this.usualBits);

  /** herd7 reads no constant wider than `room` bits with a sign. */
  number(bits, room = this.wordBits) {
    if (this.chance(55)) return BigInt(this.below(3));
    const edge = 1n << BigInt(this.pick([bits, bits, bits - 1, 8, 32]));
    const random = (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asIntN(room, this.pick([-1n, -2n, 10n, edge - 1n, edge - 1n, edge, BigInt.asUintN(bits, random)]));
  }

  declaration(location) {
    const bits = this.isIntel && this.chance(15) ? this.pick([8, 16]) : this.bits();
    const type = this.pick([`int${bits}_t`, `uint${bits}_t`, `uint${bits}_t`, this.pick(C_TYPES[bits])]);
    const number = this.number(bits);
    const text = number > 0n && this.chance(30) ? `0x${number.toString(16)}` : number;
    return `${type} ${location}${this.chance(70) ? `=${text}` : ''}`;
  }

  initialState() {
    const ofThreads = (registers) => this.threads.flatMap((thread) => registers.map((name) => `${thread}:${name}`));
    const declared = ['x', 'y', ...ofThreads(this.registers)].filter(() => this.chance(90));
    const items = declared.map((location) => this.declaration(location));
    if (this.hasPointers) {
      items.push(this.pick(['p=x', 'int *p=&y', 'int *p=x']));
      for (const location of ofThreads([this.pointer])) items.push(`${location}=${this.pick(['x', 'y'])}`);
    }
    if (this.chance(2)) items.push(this.pick(['x=1; x=2', `7:${this.pointer}=1`, 'float z=1', 'z=1 w=2']));
    return `{${items.map((item) => `${this.comment()}${item};`).join('')} }`;
  }

  register(bits, name = this.pick(this.registers)) {
    if (this.isIntel) return name;
    return `%${this.pick(PARTS[name][bits >= 32 && this.chance(4) ? 96 - bits : bits])}`;
  }

  memory(name = this.hasPointers && this.chance(50) ? this.pointerOperand() : this.pick(['x', 'y'])) {
    this.accessesLeft--;
    return this.isIntel ? `[${name}]` : `(${name})`;
  }

  pointerOperand = () => (this.isIntel ? this.pointer : `%${this.pointer}`);

  /** `operands` has the destination first. */
  spell(mnemonic, bits, operands) {
    if (this.isIntel) return `${mnemonic.toUpperCase()} ${operands.join(',')}`;
    const suffix = bits >= 32 && this.chance(6) ? '' : SUFFIXES[bits];
    return `${mnemonic}${suffix} ${(mnemonic.endsWith('cmpxchg') ? operands : operands.toReversed()).join(',')}`;
  }

  pointerInstruction() {
    const pointer = this.pointerOperand();
    const whole = (mnemonic, ...operands) => this.spell(mnemonic, this.wordBits, operands);
    return this.pick([
      () => whole('mov', pointer, this.memory('p')),
      () => whole('mov', this.memory('p'), pointer),
      () => whole('xchg', this.memory('p'), pointer),
      () => whole('mov', this.register(this.wordBits), pointer),
      () => whole(this.pick(['mov', 'xchg']), pointer, this.memory(pointer)),
    ])();
  }

  instruction() {
    if (this.chance(8)) return this.pick([this.isIntel ? 'MFENCE' : 'mfence', '']);
    const mayAccess = this.accessesLeft > 0;
    if (this.hasPointers && mayAccess && this.chance(25)) return this.pointerInstruction();
    const bits = this.bits();
    const mnemonic = this.pick([
      'mov',
      'mov',
      'mov',
      'mov',
      'add',
      'inc',
      'dec',
      'xchg',
      this.isIntel ? 'add' : 'cmpxchg',
    ]);
    const isToMemory = mayAccess && this.chance(55);
    const operands = [isToMemory ? this.memory() : this.register(bits)];
    if (mnemonic.endsWith('xchg')) operands.push(this.register(bits));
    else if (mnemonic === 'mov' || mnemonic === 'add') {
      if (!isToMemory && mayAccess && this.chance(70)) operands.push(this.memory());
      else operands.push(this.chance(60) ? `$${this.number(bits, Math.min(this.wordBits, 63))}` : this.register(bits));
    }
    const isModified = isToMemory && mnemonic !== 'mov';
    if (isModified) this.accessesLeft--;
    const lock = isModified && this.chance(50) ? this.pick(['lock ', 'lock; ']) : '';
    return this.spell(lock + mnemonic, bits, operands);
  }

  program() {
    const names = this.threads.map((thread) => `P${thread}`);
    if (this.chance(1)) names.reverse();
    const rows = this.some(4, () => this.threads.map(() => this.instruction() + this.comment()));
    return [names, ...rows].map((row) => ` ${row.join(' | ')} ;`).join('\n');
  }

  location() {
    if (this.hasPointers && this.chance(20)) return this.pick(['p', `${this.pick(this.threads)}:${this.pointer}`]);
    return this.chance(35) ? this.pick(['x', 'y']) : `${this.pick(this.threads)}:${this.pick(this.registers)}`;
  }

  proposition(depth) {
    if (depth > 0 && this.chance(75)) {
      const [left, right] = [this.proposition(depth - 1), this.proposition(depth - 1)];
      const text = `${left}${this.comment()}${this.pick(['/\\', '\\/', '=>'])} ${right}`;
      return this.chance(25) ? `${this.pick(['', '~', 'not '])}(${text})` : text;
    }
    if (this.chance(10)) return this.pick(['true', 'false', '~false']);
    const bracketed = (location) => (location.includes(':') ? location : `[${location}]`);
    const left = this.chance(30) ? bracketed(this.location()) : this.location();
    const right = this.hasPointers && this.chance(20) ? this.pick(['x', 'y']) : this.number(this.usualBits);
    return `${this.pick(['', '', '', '~', 'not '])}${left}${this.pick(['=', '=', '==', '!=', '<>'])}${right}`;
  }

  test(name) {
    return [
      `${this.isIntel ? 'X86' : 'X86_64'} ${name}`,
      this.pick(DESCRIPTIONS),
      this.initialState(),
      this.program(),
      this.chance(85) ? `locations [${this.some(8, () => this.location()).join('; ')}]` : '',
      this.chance(12) ? `filter ${this.proposition(1)}` : '',
      this.chance(95) ? `${this.pick(['exists', 'exists', '~exists', 'forall'])} ${this.proposition(3)}` : '',
      this.chance(5) ? this.pick(['<< show 0 >>', '(* end *)', '(* end *)', 'and so on']) : '',
      '',
    ].join('\n');
  }
}

/** An endless series of tests, named T0, T1 and so on. */
export function* generateTests(seed) {
  const below = seededRandom(seed);
  for (let i = 0; ; i++) yield { name: `T${i}`, source: new Generator(below).test(`T${i}`) };
}
