// Random x86 litmus tests with branches: guards, alternatives, loops, locks and null pointers. They keep to what herd7
// has and gets right. So `js` and the carry are missing, and only 64-bit and Intel tests have negative numbers.

import { seededRandom } from '../../../dist/src/checks/simulate/random.js';
import { programOf } from './threads.js';

const DIALECTS = [
  { architecture: 'X86', suffix: '', prefix: 'E', type: 'int', jumps: ['je', 'jne'], hasNegatives: true },
  { architecture: 'X86_64', suffix: 'l', prefix: 'e', type: 'int', jumps: ['je', 'jne', 'jle', 'jge'] },
  {
    architecture: 'X86_64',
    suffix: 'q',
    prefix: 'r',
    type: 'int64_t',
    jumps: ['je', 'jne', 'jle', 'jge'],
    hasNegatives: true,
  },
];
const DATA = ['ax', 'bx'];

class Generator {
  constructor(below) {
    this.below = below;
    this.dialect = this.pick(DIALECTS);
    this.isIntel = this.dialect.architecture === 'X86';
    this.labels = 0;
    this.cells = new Set(['x', 'y']);
    this.theme = this.pick(['guard', 'guard', 'loop', 'lock', 'pointer']);
    this.threadCount = this.theme === 'lock' ? 2 : this.pick([2, 2, 2, 3]);
    /** herd7 tries every source of every load in every round, so there must be few. */
    this.loopsLeft = 1;
  }

  chance = (percent) => this.below(100) < percent;
  pick = (choices) => choices[this.below(choices.length)];
  label = () => `${this.pick(['L', 'on', 'Skip'])}${this.labels++}`;
  number = () => `$${this.pick([0, 0, 1, 1, 2, this.dialect.hasNegatives ? -1 : 3])}`;
  register = (name = this.pick(DATA), prefix = this.dialect.prefix) =>
    this.isIntel ? `E${name.toUpperCase()}` : `%${prefix}${name}`;
  location = (thread, name) => `${thread}:${this.register(name, 'r').replace('%', '')}`;
  jump = (mnemonic, label) => `${this.isIntel ? mnemonic.toUpperCase() : mnemonic} ${label}`;

  memory(name = this.pick(['x', 'y'])) {
    this.accessesLeft--;
    if (/^[a-z]$/.test(name)) this.cells.add(name);
    return this.isIntel ? `[${name}]` : `(${name})`;
  }

  /** A load and a store of one location cost herd7 more than any other two accesses. */
  modified(name) {
    this.accessesLeft -= 2;
    return this.memory(name);
  }

  /** `operands` has the destination first. */
  spell(mnemonic, operands, suffix = this.dialect.suffix) {
    if (this.isIntel) return `${mnemonic.toUpperCase()} ${operands.join(',')}`;
    return `${mnemonic}${suffix} ${(mnemonic.endsWith('cmpxchg') ? operands : operands.toReversed()).join(',')}`;
  }

  arithmetic(target, lock = '') {
    // herd7 takes no `lock` before these.
    const logical = lock ? [] : ['or', 'xor'];
    const mnemonic = this.pick(['add', 'inc', this.dialect.hasNegatives ? 'dec' : 'inc', ...logical]);
    const source = this.chance(70) ? this.number() : this.register();
    return this.spell(lock + mnemonic, /inc|dec/.test(mnemonic) ? [target] : [target, source]);
  }

  simple() {
    const fence = this.pick(['mfence', 'sfence', 'lfence']);
    if (this.accessesLeft <= 0 || this.chance(15)) return [this.arithmetic(this.register())];
    return this.pick([
      () => [this.spell('mov', [this.memory(), this.pick(['$1', '$2', this.register()])])],
      () => [this.spell('mov', [this.memory(), '$1']), this.isIntel ? fence.toUpperCase() : fence],
      () => [this.spell('mov', [this.register(), this.memory()])],
      () => [this.spell('mov', [this.register(), this.memory()])],
      () => [this.spell('xchg', [this.modified(), this.register()])],
      () => [this.arithmetic(this.modified(), this.pick(['', 'lock ']))],
    ])();
  }

  /** Sets the flags, and jumps on them. A move in between must keep them. */
  branch(label) {
    const register = this.register();
    const setters = [
      () => [this.spell('mov', [register, this.memory()]), this.spell('cmp', [register, this.number()])],
      () => [this.spell('cmp', [this.memory(), this.pick([this.number(), register])])],
      () => [this.spell('cmp', [register, this.memory()])],
      () => [this.spell('mov', [register, this.memory()]), this.arithmetic(register)],
      () => [this.arithmetic(this.modified(), 'lock ')],
    ];
    const setter = this.accessesLeft > 0 ? this.pick(setters)() : [this.spell('cmp', [register, this.number()])];
    const move = this.chance(15) ? [this.spell('mov', [this.register('dx'), this.number()])] : [];
    return [...setter, ...move, this.jump(this.pick(this.dialect.jumps), label)];
  }

  mark = () => [this.spell('inc', [this.register('dx')])];
  body = (depth) => (depth > 0 && this.chance(25) ? this.guard(depth - 1) : [...this.simple(), ...this.mark()]);

  guard(depth) {
    const [skip, end] = [this.label(), this.label()];
    const first = [...this.branch(skip), ...this.body(depth)];
    if (this.chance(60)) return [...first, `${skip}:`];
    return [...first, this.jump('jmp', end), `${skip}:`, ...this.simple(), `${end}:`];
  }

  /** No round that fails leaves a trace, so herd7's two rounds give every final state. */
  spin() {
    const again = this.label();
    return [
      `${again}:`,
      this.spell('cmp', [this.memory(), this.number()]),
      this.jump(this.pick(this.dialect.jumps), again),
    ];
  }

  twice() {
    const [again, counter] = [this.label(), this.register('cx')];
    this.accessesLeft -= 2;
    const round = [...this.simple(), this.spell('dec', [counter]), this.jump('jne', again)];
    return [this.spell('mov', [counter, '$2']), `${again}:`, ...round];
  }

  /** It spins if `waits`, and otherwise gives up. */
  locked(waits) {
    const [again, end, old, one] = [this.label(), this.label(), this.register('ax'), this.register('cx')];
    const attempt =
      this.isIntel || this.chance(50)
        ? [this.spell('xchg', [this.modified('k'), one]), this.spell('cmp', [one, '$0'])]
        : [this.spell('xor', [old, old]), this.spell('lock cmpxchg', [this.modified('k'), one])];
    const inside = this.pick([
      [this.register('bx'), this.memory('x')],
      [this.memory('x'), this.number()],
    ]);
    const section = [this.spell('mov', inside), ...this.mark(), this.spell('mov', [this.memory('k'), '$0'])];
    const entry = [`${again}:`, this.spell('mov', [one, '$1']), ...attempt, this.jump('jne', waits ? again : end)];
    return [...entry, ...section, `${end}:`];
  }

  publish() {
    const pointer = this.register('si', 'r');
    return [this.spell('mov', [this.memory('y'), '$1']), this.spell('mov', [this.memory('p'), pointer], 'q')];
  }

  follow() {
    const [skip, pointer] = [this.label(), this.register('di', 'r')];
    const guard = [this.spell('mov', [pointer, this.memory('p')], 'q'), this.spell('cmp', [pointer, '$0'], 'q')];
    const use = this.pick([
      [this.register(), this.memory(pointer)],
      [this.memory(pointer), '$2'],
    ]);
    return [...guard, this.jump('je', skip), this.spell('mov', use), `${skip}:`];
  }

  mayLoop = () => this.threadCount === 2 && this.loopsLeft-- > 0;

  /** Each thread has the test's `theme`, and each theme has a branch. */
  thread(theme, index) {
    this.accessesLeft = this.threadCount === 2 ? 4 : 2;
    const before = theme !== 'lock' && this.chance(60) ? this.simple() : [];
    const main = {
      guard: () => this.guard(1),
      loop: () => (this.mayLoop() && this.chance(70) ? this.pick([this.spin, this.twice]).call(this) : this.guard(0)),
      lock: () => this.locked(this.chance(50) && this.mayLoop()),
      pointer: () => (index === 0 ? this.publish() : this.follow()),
    }[theme]();
    return [...before, ...main, ...(this.accessesLeft > 0 ? this.pick([this.simple, this.guard]).call(this, 0) : [])];
  }

  test(name) {
    const { architecture, type } = this.dialect;
    const { theme } = this;
    const threads = Array.from({ length: this.threadCount }, (_, index) => this.thread(theme, index));
    const registers = threads.flatMap((_, thread) => [...DATA, 'dx'].map((one) => this.location(thread, one)));
    const cells = [...this.cells].filter((cell) => cell !== 'p');
    const initial = [
      ...cells.map((cell) => `${type} ${cell}=${cell === 'k' ? 0 : this.pick([0, 0, 0, 1])}`),
      ...registers.map((register) => `${type} ${register}=${this.pick([0, 0, 1])}`),
      ...(theme === 'pointer' ? [`${type} *p=0`, `${this.location(0, 'si')}=y`] : []),
    ];
    const equality = () => `${this.pick([...registers, ...cells])}=${this.below(2)}`;
    return [
      `${architecture} ${name}`,
      `{ ${initial.join('; ')}; }`,
      programOf(threads),
      `locations [${[...registers, ...cells].join('; ')}]`,
      `${this.pick(['exists', '~exists', 'forall'])} (${equality()} /\\ ${equality()})`,
      '',
    ].join('\n');
  }
}

/** An endless series of tests, named B0, B1 and so on. */
export function* generateBranchingTests(seed) {
  const below = seededRandom(seed);
  for (let i = 0; ; i++) yield { name: `B${i}`, source: new Generator(below).test(`B${i}`) };
}
