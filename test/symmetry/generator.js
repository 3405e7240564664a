// Small programs whose threads are alike, or alike but for one detail.
//
// A program is { dialect, memory, bufferSize, constants, cells, sequential, methods, threads, properties }, and may have
// `invariant`, `finally` and `starvation`. `features` names what it is made of, and `detail` what tells its threads apart.

import { seededRandom } from '../../dist/src/checks/simulate/random.js';
import { BYSTANDERS, CLAIMS, cellsFor, FRAGMENTS, HELPERS, LOCKS, PROGRESS, SECTIONS } from './catalogue.js';
import { detailOf, HIDING_PLACES } from './details.js';
import { namesOf } from './source.js';

/** How a thread learns its identity: the `spellings` of ID, and what is passed to the thread with identity `id`. */
const NAMINGS = {
  'me()': { spellings: ['me()'], arg: () => '()', isNumber: true },
  'argument from 0': { spellings: ['arg'], arg: (id) => id, isNumber: true },
  'argument from 1': { spellings: ['arg'], arg: (id) => id, first: 1 },
  'me() and argument': { spellings: ['me()', 'arg'], arg: (id) => id, isNumber: true },
  'me() and argument from 1': { spellings: ['arg'], arg: (id) => id, first: 1, extra: ['tickets[me()] = 1'] },
  'part of a tuple': { spellings: ['arg[1]'], arg: (id) => `(.job, ${id})` },
  'key of an address': { spellings: ['me()'], arg: (id) => `?flag[${id}]`, isNumber: true, extra: ['!arg = #'] },
  'spawn tag': { spellings: ['tag()'], arg: () => '()', isTagged: true },
};

export const FEATURES = [
  ...[NAMINGS, FRAGMENTS, LOCKS].flatMap(Object.keys),
  ...['harmony', 'cxl', 'sc', 'tso', 'pso', '2 threads', '3 threads', '4 threads', 'two kinds of thread', 'label'],
  ...['invariant', 'finally', 'starvation', 'leads-to', 'leads-to with conditions'],
];

/** What CXL lacks, or means otherwise, as it shows in the JSON of a part. */
const HARMONY_ONLY = [
  /\b(any|all|sum|str|hash|abs|list|set|sorted|reversed|print|trap|stop|await|on|where)\b| & 1/,
  // Its lists are dictionaries, which may have gaps, and its comprehensions are others.
  /\b(queue|line|SHORT)\b|"\[\]"|\+ \[|\] [*<]|in (\[|flag)|m(in|ax)\(\[|for k in t"|for j in|0: ID, 0: r/,
  /"(claim|range|conditionRange|goal|eternal)"/,
];
const NEEDS_NUMBERS = /\bon\(/;

class Maker {
  features = new Set();

  constructor(seed, layout) {
    this.random = seededRandom(seed);
    this.layout = layout;
    this.dialect = this.note(this.pick(['harmony', 'harmony', 'cxl']));
    this.memory = this.note(this.pick(['sc', 'sc', 'sc', 'tso', 'pso']));
    this.count = this.pick([2, 2, 2, 3, 3, 3, 3, 4]);
    this.note(`${this.count} threads`);
    const namings = Object.keys(NAMINGS).filter((name) => this.dialect === 'cxl' || !NAMINGS[name].isTagged);
    this.naming = NAMINGS[this.note(this.pick([...namings, 'me()', 'argument from 0']))];
    this.bystanders = this.count < 4 && this.oneIn(5) ? 1 + this.random(4 - this.count) : 0;
    this.leads = this.bystanders > 0 && this.oneIn(2) !== layout.isReversed;
    this.first = this.naming.isNumber ? this.bystanders * Number(this.leads) : (this.naming.first ?? 0);
    this.ids = Array.from({ length: this.count }, (_, i) => this.first + i);
  }

  pick = (options) => options[this.random(options.length)];
  oneIn = (odds) => this.random(odds) === 0;

  note(feature) {
    this.features.add(feature);
    return feature;
  }

  /** The first of `make`'s results that this dialect and naming can express. */
  fitting(make) {
    for (;;) {
      const made = make();
      const text = JSON.stringify(made, (key, value) => (key === 'name' ? undefined : value));
      const isForeign = this.dialect === 'cxl' && HARMONY_ONLY.some((form) => form.test(text));
      if (!isForeign && (this.naming.isNumber || !NEEDS_NUMBERS.test(text))) return made;
    }
  }

  /** An entry of a table whose keys are features. */
  from(table, choose = (one) => one) {
    const { name, made } = this.fitting(() => {
      const name = this.pick(Object.keys(table));
      return { name, made: choose(table[name]) };
    });
    this.note(name);
    return made;
  }

  fragments(most) {
    return Array.from({ length: 1 + this.random(most) }, () => this.from(FRAGMENTS, this.pick));
  }

  /** Its body is in runs of statements, between which a detail may go. */
  worker(isLocking, mayLabel) {
    const extra = this.naming.extra ? [this.naming.extra] : [];
    if (!isLocking) {
      const runs = [...extra, ...this.fragments(5 - this.count)];
      const cut = this.random(runs.length);
      return { enter: runs.splice(cut, 1)[0], runs: runs.toSpliced(cut, 0, ['ENTER']) };
    }
    const [enter, exit] = this.from(LOCKS);
    const section = !mayLabel || this.oneIn(4) ? this.fragments(1)[0] : this.pick(SECTIONS);
    if (section[0][0] === 'cs') this.note('label');
    return { enter, runs: [...extra, ['ENTER'], section, exit] };
  }

  property(detail) {
    const pair = (range) => {
      const [premise, goal] = this.fitting(() => this.pick(PROGRESS));
      return { premise, goal, range: namesOf([premise, goal]).has('i') ? range : undefined };
    };
    const property = pair(detail.range ?? 'THREADS');
    if (detail.goal) Object.assign(property, { goal: `(${property.goal}) or (${detail.goal})`, range: 'THREADS' });
    const isConditional = detail.conditionRange || this.oneIn(3);
    this.note(isConditional ? 'leads-to with conditions' : 'leads-to');
    return isConditional ? { ...property, condition: pair(detail.conditionRange ?? 'THREADS') } : property;
  }

  threads(isEternal, crew) {
    const { naming, layout } = this;
    // Where the identity is the thread's number, only the bystanders can change places.
    const ids = layout.isReversed && !naming.isNumber ? this.ids.toReversed() : this.ids;
    const workers = ids.map((id) => ({
      method: 'worker',
      arg: naming.arg(`${id}`),
      tag: naming.isTagged ? `${id}` : undefined,
      eternal: isEternal,
    }));
    const odd = this.random(workers.length);
    if (crew === 'eternal') workers[odd].eternal = !isEternal;
    if (crew === 'missing') workers.splice(odd, 1);
    if (crew === 'twin') workers.push(workers[odd]);
    if (crew === 'other argument')
      workers[odd].arg = workers[odd].arg.replace(/\.job|\(\)/, '.odd').replace('flag', 'marks');
    const others = Array.from({ length: this.bystanders }, () => ({ method: 'bystander', arg: '()' }));
    return this.leads ? [...others, ...workers] : [...workers, ...others];
  }

  /** The constants and cells. A list has room for bystanders, so that its length does not depend on who leads. */
  declarations() {
    const { ids, count, first } = this;
    const size = count + (this.naming.first ?? 0) + this.bystanders;
    const at = (value, id) => (typeof value === 'function' ? value(id) : value);
    const list = (length, value) => `[ ${Array.from({ length }, (_, id) => `${at(value, id)}, `).join('')}]`;
    const each = (value) => list(size, value);
    const keyed = (value) => `dict{ ${ids.map((id) => `${id}: ${value}`).join(', ')} }`;
    const odd = this.pick(ids);
    const constants = {
      N: `${count}`,
      FIRST: `${first}`,
      LAST: `${ids.at(-1)}`,
      THREADS: '{ FIRST .. LAST }',
      NOBODY: this.pick(['None', '-1', `${size}`, this.naming.first ? '0' : 'None']),
    };
    const tables = {
      LOPSIDED: each((id) => Number(id === odd)),
      BLANK: each('0'),
      UNMOVED: each((id) => id),
      RING: each((id) => (id === ids.at(-1) ? first : id + 1)),
      SHORT: list(ids.at(-1), '0'),
    };
    return { constants, tables, cells: { ...cellsFor({ each, keyed, size }), tickets: list(size + 4, '0') } };
  }

  /** Settles each placeholder. */
  filled(part) {
    const text = JSON.stringify(part)
      .replace(/\bID\b/g, () => this.pick(this.naming.spellings))
      .replace(/\bSOME\b/g, () => this.pick(this.ids))
      .replace(/#/g, () => this.random(3));
    return JSON.parse(text);
  }

  /** `enter` is a method of its own where a check must see threads in it. */
  methods({ enter, runs }, loop, isWatched) {
    const statements = runs.flat().flatMap((one) => (one !== 'ENTER' ? [one] : isWatched ? ['enter(arg)'] : enter));
    // A thread that goes round must not start threads without end.
    const isBounded = !/spawn|trap/.test(JSON.stringify([statements, enter]));
    const worker = loop && isBounded ? [[loop, ...statements]] : statements;
    const used = namesOf([worker, enter]);
    const methods = { worker, ...(isWatched && { enter }) };
    for (const name of ['child', 'handler']) if (used.has(name)) methods[name] = this.pick(HELPERS);
    if (this.bystanders > 0) methods.bystander = this.pick(BYSTANDERS);
    if (this.bystanders > 0) this.note('two kinds of thread');
    return methods;
  }

  program() {
    const { dialect, memory } = this;
    const isHarmony = dialect === 'harmony';
    const detail = this.oneIn(2) ? this.fitting(() => detailOf(this.pick)) : {};
    const onNodes = detail.name === 'number of a node';
    const isLocking = onNodes || this.oneIn(4);
    const worker = this.worker(isLocking, !namesOf(detail).has('cs'));
    if (onNodes) Object.assign(worker, { enter: LOCKS.nodes[0], runs: [['ENTER'], LOCKS.nodes[1]] });
    const hiding = detail.statements && this.pick(Object.keys(HIDING_PLACES));
    if (hiding) worker.runs.splice(this.random(worker.runs.length + 1), 0, HIDING_PLACES[hiding](detail.statements));

    const hasProperty = detail.range || detail.conditionRange || detail.goal || (isHarmony && this.oneIn(5));
    const properties = hasProperty ? [this.property(detail)] : [];
    const starves = !hasProperty && this.oneIn(isLocking ? 2 : 6);
    if (starves) this.note('starvation');
    const isFair = hasProperty || starves;
    const loops = isLocking || isFair ? !this.oneIn(4) : this.oneIn(6);
    const isEternal = isHarmony && (isFair ? this.oneIn(2) : this.oneIn(8));
    const loop = loops && (isEternal && isFair ? 'while True' : 'while choose({ False, True })');
    const isWatched = starves || namesOf(properties).has('enter');

    const claims = {};
    for (const kind of ['invariant', 'finally'])
      if (isHarmony && this.oneIn(7)) claims[this.note(kind)] = this.pick(CLAIMS);
    if (detail.claim) claims[this.pick(['invariant', 'finally'])] = detail.claim;
    const { constants, tables, cells } = this.declarations();
    const parts = this.filled({
      methods: this.methods(worker, loop, isWatched),
      cells: { ...cells, ...detail.cells },
      properties,
      ...claims,
    });
    const used = namesOf(parts);
    const isRacy = this.oneIn(6);
    return {
      ...parts,
      dialect,
      memory,
      bufferSize: 1 + this.random(2),
      constants: { ...constants, ...Object.fromEntries(Object.entries(tables).filter(([name]) => used.has(name))) },
      sequential: Object.keys(cells).filter(() => !isRacy || this.oneIn(2)),
      threads: this.threads(isEternal, detail.crew),
      starvation: starves ? 'enter' : undefined,
      features: [...this.features],
      detail: detail.name,
      hiding,
      isNamedByNumber: Boolean(this.naming.isNumber),
    };
  }
}

/** With `isReversed`, the same program with its threads spawned, and so numbered, in another order. */
export const programOf = (seed, { isReversed = false } = {}) => new Maker(seed, { isReversed }).program();
