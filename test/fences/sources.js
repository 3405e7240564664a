// Programs of one thread whose accesses are written in awkward ways. Each ends by failing with its variables as the message.

import { Builder } from '../reordering/generator.js';

const ORDERS = ['', '', ', .relaxed', ', .acquire', ', .release', ', .acq_rel', ', .seq_cst'];

/** In these, `N` is a number, `I` an index, `C` a cell, `P` a pointer, `F` a flag, `O` an order, and `~` a line break. */
const COMMON = {
  N: [
    '1',
    '2',
    'C',
    'C',
    'C',
    '(C)',
    'N + N',
    'twice(N)',
    'twice x',
    '-x',
    '(N, N)[I]',
    'len(a)',
    'helped(N)',
    'twice(N)*(N)',
  ],
  I: ['0', '1', 'i', 'i', '(N) % 2'],
  F: ['(N) > 1', 'not ((N) == 2)', '(F) and (F)', '(F) or (F)'],
};

const ATOMICS = {
  N: [
    ...['$load_acquire(P)', '$load_acquire(~P~)', '$load_acquire(P,)', '$load_acquire[P]', 'twice($load_acquire(P))'],
    ...['$swap(P, NO)', '$swap(P,~N,~.acquire~)', '$fetch_and_add(P, 1O,)', '$fetch_and_increment(P, 5O)'],
  ],
  F: ['$compare_and_swap(P, N, NO)', '$store_conditional(P, $load_linked(PO)O)'],
  call: [
    ...['$store_release(P, N)', '$store_release(P, N)', '$store_release(~P,~N +~N~)', '$store_release(P, N,)'],
    ...['$fence()', '$fence(.acquire)', '$fence(.release,)', '$fence(~.acq_rel~)', '$swap(P, NO)'],
  ],
};

const HARMONY = {
  N: ['(N if F else N)', 'a i', '[N for k in {1, 2}][I]', 'handler(N)', 'len a'],
  C: [
    'x',
    'y',
    'a[I]',
    'r.f',
    'r.g[I]',
    '!p',
    '!(P)',
    '!!pp',
    'q->f',
    'q->g[I]',
    '(!q).f',
    'own->f',
    'r.to->f',
    '!own2',
  ],
  P: ['?x', '?a[I]', 'p', '!pp', '?q->f', '?own->g[I]', 'own2', '(?y)', '? r.f', '?x if F else ?y', '?(!q).f'],
  statement: [
    ...['C = N', 'C = N', 'C=N', '(C) = N', 'C = (~N~)', 'C = N +\\N', 'C\\= N', 'print N', 'print(N)', 'local = N'],
    ...[
      'C += N',
      'C -= N',
      'C*=2',
      'x -= N - N',
      'own->f += N',
      '!own2 += N',
      '(y) += N',
      'x //= 2',
      'b = F',
      'b or= F',
    ],
    ...['a = N, N', 'a = N for k in {1, 2}', 'x, y = N, N', 'x = y = N', 't += N,', 'await (F) or True', 'pass'],
    ...['atomically C = N', 'atomically await (F) or True', 'twice(N)', 'del r.spare', 'assert twice(x) != .none'],
    ...['assert peek() != .none', 'print!p', 'b = False or!own2 == 1'],
  ],
  atomics: [
    '$load_acquire(?a)[I]',
    '$load_acquire(?q)->f',
    '$load_acquire(q).f',
    '$load_acquire p',
    '($load_acquire(?x)if F else 0)',
    '!$load_acquire(pp)',
  ],
  heads: ['if F', 'for k in {1, 2}', 'let v = N', 'when (F) or True', 'while (F) and False', 'atomically', 'if (~F~)'],
};

const CXL = {
  N: ['a i', '(N if F else N)', 'a[I] + a[I]'],
  C: ['x', 'y', 'a[I]', 'r.f', 'r.g[I]', '^p', '^(P)', '^(^pp)', '(^q).f', '(^own).g[I]', '^own2'],
  P: ['&(x)', '&(a[I])', '&(a)[I]', 'p', '^pp', '&((^q).f)', '&(^own).f', 'own2', '(&(y))', '&(r.f)', '&(^p)'],
  statement: [
    'C = N',
    'C = N',
    'C=N',
    '(C) = N',
    'C =~N',
    'C~= N~',
    'a = [N, N]',
    'call twice(N)',
    'pass',
    'assert peek() != .none',
  ],
  atomics: ['$load_acquire(&(a))[I]', '$load_acquire(q).f', '$load_acquire p', '^$load_acquire(pp)'],
  heads: ['if F', 'for k in 1..2', 'let v = N', 'while (F) and False', 'atomic', 'if~F~'],
};

/** How a file imports `atomics`, and what it then writes before a method's name. */
const IMPORTS = [
  [undefined],
  [undefined],
  ['import atomics', 'atomics.'],
  ['from atomics import *', ''],
  [
    'from atomics import swap, fence, load_acquire, store_release,\\fetch_and_add, fetch_and_increment, compare_and_swap, load_linked, store_conditional',
    '',
  ],
];

class Writer {
  constructor(random, isCxl) {
    Object.assign(this, { random, isCxl, comments: 0, words: isCxl ? CXL : HARMONY });
    this.tab = random.pick('    ', '  ', '\t');
    [this.importLine, this.prefix] = isCxl ? random.pick([undefined], ['import atomics', '']) : random.pick(...IMPORTS);
  }

  comment = () => (this.random.oneIn(3) ? `  # note ${this.comments++}, (about) x = 1;` : '');

  expand(template, depth = 0) {
    const { random, words, prefix } = this;
    return template.replace(/[NICPFO](?![a-z])|[$~\\]/g, (sign) => {
      if (sign === '$') return prefix;
      if (sign === 'O') return random.pick(...ORDERS);
      if (sign === '~') return `${this.comment()}\n${random.pick('', this.tab, this.tab.repeat(9))}`;
      if (sign === '\\') return `${this.comment()}\n${this.tab.repeat(9)}`;
      const atomics = prefix === undefined ? [] : [...(ATOMICS[sign] ?? []), ...(sign === 'N' ? words.atomics : [])];
      const forms = [...(COMMON[sign] ?? []), ...(words[sign] ?? []), ...atomics];
      return this.expand(random.pick(...(depth > 2 ? forms.slice(0, 3) : forms)), depth + 1);
    });
  }

  simple() {
    const { random, isCxl } = this;
    const isCall = this.prefix !== undefined && random.oneIn(3);
    const text = this.expand(random.pick(...(isCall ? ATOMICS.call : this.words.statement)));
    return isCxl ? `${isCall ? 'call ' : ''}${text};` : text;
  }

  line() {
    const statements = Array.from({ length: this.random.pick(1, 1, 1, 2) }, () => this.simple());
    return statements.join(this.isCxl ? ' ' : '; ') + (!this.isCxl && this.random.oneIn(8) ? ';' : '');
  }

  body(depth) {
    const { random, isCxl } = this;
    if (isCxl && random.oneIn(6)) return ':\n';
    return random.oneIn(3) ? `: ${this.line()}${this.comment()}\n` : `:${this.comment()}\n${this.block(depth + 1, 2)}`;
  }

  block(depth, length) {
    const { random, isCxl } = this;
    const margin = this.tab.repeat(depth);
    return Array.from({ length: 1 + random.below(length) }, () => {
      if (depth > 3 || !random.oneIn(4)) return `${margin}${this.line()}${this.comment()}\n`;
      const head = random.pick(...this.words.heads);
      const others = head.startsWith('if') ? random.pick([], ['else'], ['elif F', 'else']) : [];
      const parts = [head, ...others].map((one) => margin + this.expand(one) + this.body(depth));
      return parts.join('') + (isCxl ? `${margin};${this.comment()}\n` : '');
    }).join('');
  }
}

const STATE = '(x, y, a, r.f, r.g, seen)';

function harmonyFiles(writer, clash) {
  const { tab, random } = writer;
  const lines = [
    ...(writer.importLine ? [writer.expand(writer.importLine)] : []),
    random.pick('from helper import *', 'from helper import helped, seen'),
    ...[
      'x = 1',
      'y = 2',
      'i = 1',
      'a = [3, 4]',
      'b = False',
      't = ()',
      'r = { .f: 5, .g: [6, 7], .to: ?r, .spare: 0 }',
    ],
    ...['p = ?y', 'pp = ?p', 'q = ?r', `${clash} = 8`, 'def twice(n): result = 2 * n', 'handler = twice'],
    ...['def peek():', `${tab}result = x`, `${tab}result += y`, 'def main(own, own2):', `${tab}var local = 0`],
    `${writer.block(1, 5)}${tab}x += ${clash}`,
    ...[`${tab}assert False, (${STATE}, b, t, local)`, 'spawn main(?r, ?x)'],
  ];
  return { 'main.hny': lines.join('\n'), 'helper.hny': 'seen = 0\ndef helped(n):\n    seen += n\n    result = seen\n' };
}

function cxlFiles(writer, clash) {
  const { tab } = writer;
  const lines = [
    ...(writer.importLine ? ['import atomics;'] : []),
    ...['import helper;', 'x = 1; y = 2; i = 1; a = [3, 4];', 'r = dict{ .f: 5, .g: [6, 7] };'],
    ...['p = &(y); pp = &(p); q = &(r);', `${clash} = 8;`, 'def twice(n): result = 2 * n; ;'],
    ...['def peek(): result = x; result = result + y; ;', 'def main(own, own2):'],
    `${writer.block(1, 5)}${tab}x = x + ${clash};`,
    ...[`${tab}assert False, ${STATE};`, ';', 'spawn main(&(r), &(x));'],
  ];
  return {
    'main.cxl': lines.join('\n'),
    'helper.cxl': 'seen = 0;\ndef helped(n):\n    seen = seen + n;\n    result = seen;\n;\n',
  };
}

/** The files of the program with this number among those of a seed. The first is the main one. */
export function awkwardFiles(seed, number) {
  const random = new Builder(seed, number);
  const writer = new Writer(random, random.oneIn(3));
  const mayClash = writer.prefix !== '' && random.oneIn(writer.isCxl ? 8 : 2);
  const clash = mayClash
    ? random.pick('fence', 'load_acquire', 'swap', writer.prefix ? 'store_release' : 'atomics')
    : 'z';
  const [lead, trail] = [random.pick('', '# The file.\n', '# The file.\n\n# A part.\n', '\n'), random.pick('', '\n')];
  const lineEnd = random.pick('\n', '\n', '\r\n');
  const files = Object.entries((writer.isCxl ? cxlFiles : harmonyFiles)(writer, clash));
  return Object.fromEntries(files.map(([name, text]) => [name, (lead + text + trail).replaceAll('\n', lineEnd)]));
}
