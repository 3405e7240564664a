// Single details by which a program tells its threads apart. `SOME` stands for a plain number that is an identity.

import { atomically, known } from './catalogue.js';

/** Each of these conditions is true of some threads only, at least at times. */
const TESTS = {
  arithmetic: [
    '(ID % 2) == 0',
    '(ID + 1) in THREADS',
    '(ID * ID) == ID',
    '(-ID) == (-LAST)',
    '(ID & 1) == 1',
    'abs(ID) == LAST',
    'len([ 0, ] * ID) == LAST',
  ],
  order: [
    'ID < LAST',
    'ID >= (FIRST + 1)',
    '(r != NOBODY) and (r < ID)',
    '(ID, 0) < (LAST, 0)',
    '(r != NOBODY) and ([ r, ] < [ ID, ])',
  ],
  'min or max': [
    'min(THREADS) == ID',
    'max(THREADS - { ID }) == LAST',
    '(r != NOBODY) and (min({ ID, r }) == ID)',
    '(r != NOBODY) and (max([ ID, r ]) == ID)',
  ],
  'comparison with a number': [
    'ID == SOME',
    'r == SOME',
    'ID != s',
    '(ID, 1) == (SOME, 1)',
    '{ ID } == { SOME }',
    'dict{ ID: 0 } == dict{ SOME: 0 }',
    '?flag[ID] == ?flag[SOME]',
    'cardinality({ ID, SOME }) == 1',
    'len(dict{ ID: 0, SOME: 0 }) == 1',
    'ID in [ SOME, ]',
    'ID == cardinality({ ID })',
    'flag[ID] == ID',
    'flag == LOPSIDED',
    'members == { SOME }',
    'home == UNMOVED',
    'ID in flag',
    'cardinality(set([ ID, SOME ])) == 1',
    'dict{ ID: 1, SOME: 2 }[ID] == 1',
    '{ (ID, ID) } == { (ID, SOME) }',
  ],
  'range that misses one': [
    'ID in { FIRST .. LAST - 1 }',
    'ID in (THREADS - { SOME })',
    '(THREADS - { ID }) == { FIRST + 1 .. LAST }',
    '({ ID } & { SOME }) == {}',
    'SOME in members',
    'SOME in (THREADS - { ID })',
    'SOME in keys(board)',
  ],
  'constant table': ['LOPSIDED[ID] == 1', '(ID, FIRST) in { (FIRST, FIRST), (LAST, LAST) }', 'UNMOVED[ID] == SOME'],
  'text or hash': [
    'str(ID) == str(SOME)',
    'hash(ID) == hash(SOME)',
    'str({ ID }) == str({ SOME })',
    'hash(?flag[ID]) == hash(?flag[SOME])',
  ],
  'order of a collection': [
    '(list(THREADS - { ID }))[0] == FIRST',
    '(r != NOBODY) and ((sorted([ ID, r ]))[0] == ID)',
    '(r != NOBODY) and ((list({ ID, r }))[0] == ID)',
    '(r != NOBODY) and (dict{ 0: ID, 0: r }[0] == ID)',
    '(reversed(home))[ID] == FIRST',
  ],
  'order of a comprehension': [
    'dict{ 0: j for j in THREADS }[0] == ID',
    '(max([ (j == ID, j) for j in THREADS ]))[1] == LAST',
    'any([ [ h for h in THREADS ][0] == j for j in { ID } ])',
    '[ j for j in THREADS ][0] == ID',
    '[ j == ID for j in THREADS ][0]',
    'sum([ j for j in THREADS - { ID } ]) == LAST',
    'min([ j for j in THREADS where j != ID ]) == FIRST',
    'any([ (j == ID) and (j == SOME) for j in THREADS ])',
    'all([ j != ID for j in { FIRST + 1 .. LAST } ])',
  ],
};

/** What a thread does when such a test holds. */
const CONSEQUENCES = [
  ['flag[ID] = 2'],
  ['owner = ID'],
  ['s = 2'],
  ['assert owner != ID'],
  ['count = 1'],
  [['while count == 0', 'pass']],
];

const STATEMENTS = {
  arithmetic: [
    ['r = FIRST + ((ID + 1) % N)', 'flag[r] = 1'],
    ['s = ID % 2'],
    ['count = 0', 's = fetch_and_add(?count, ID)'],
  ],
  iteration: [
    [['for k in THREADS', 's = flag[k]'], 'flag[ID] = 1'],
    [['for k in THREADS - { ID }', 'owner = k']],
    [atomically('members = members | { ID }'), 't = members', ['for k in t', 'r = k'], 'owner = r'],
    ['flag[ID] = 1', 't = flag', ['for k in t', 's = k'], 'count = s'],
    ['board[ID] = 1', 't = keys(board)', ['for k in t', 'r = k'], 'assert r in THREADS'],
    ['flag[ID] = 1', 't = flag', 't = t + [ 0, ]', 's = t[SOME]'],
  ],
  'index by a number': [
    ['flag[SOME] = 2', 's = flag[ID]'],
    ['flag[ID] = 1', 's = flag[SOME]'],
    ['flag[ID] = 1', 't = flag', 's = t[SOME]'],
    ['marks[ID] = 1', 's = marks[SOME]'],
    ['matrix[ID][SOME] = 1'],
    ['board[SOME] = 1', 'board[ID] = 2'],
    ['pointer = ?flag[SOME]', 'p = swap(?pointer, ?flag[ID])', '!p = 1'],
    ['s = load_linked(?flag[SOME])', 'b = store_conditional(?flag[ID], 1)'],
    ['flag[ID] = 1', 's = swap(?flag[SOME], 0)'],
    ['flag = LOPSIDED', 's = flag[ID]'],
    ['flag[ID] = 1', 't = flag', 'flag = reversed(t)'],
    ['flag[ID] = 1', 't = flag', 't[SOME] = 0', 'flag = t'],
    ['board[ID] = 1', atomically(['if SOME in keys(board)', 'del board[SOME]'])],
    ['r = swap(?owner, ID)', known('board[r] = 1'), 'board[s] = 1'],
    ['flag[ID] = 1', atomically('del flag[ID]', 'flag = flag + [ 0, ]')],
  ],
  'number or identity in a cell': [
    ['mixed = ID'],
    ['mixed = ID', 'mixed = SOME'],
    ['owner = SOME', 'owner = ID'],
    ['owner = ID', 'b = compare_and_swap(?owner, SOME, NOBODY)'],
    ['flag[ID] = ID'],
    ['last = (ID, ID)', 'last = (ID, SOME)'],
    [atomically('members = members | { SOME }'), atomically('members = members - { ID }')],
    [atomically('members = { SOME }'), atomically('members = { ID }')],
    ['pointer = ?flag[SOME]', 'pointer = ?flag[ID]'],
    ['owner = ID', 'owner = s'],
    ['last = (ID, 0)', 'last = (SOME, 0)'],
    ['board[ID] = ID', 'board[ID] = SOME'],
    ['queue = [ ID, ]', 'queue = [ SOME, ]'],
    ['spawn child(ID)', 'spawn child(SOME)'],
    [['if choose({ False, True })', 'trap handler(ID)'], ['else', 'trap handler(SOME)'], 'count = 1'],
    ['mixed = ID', 's = fetch_and_increment(?mixed, N)'],
  ],
  'number or identity in a local': [
    ['b = test_and_set(?busy)', ['if b', 's = ID'], 'b = False', 'count = 1', 's = 0'],
    ['r = choose({ ID, SOME })', 'count = 1'],
    ['s = choose({ 0, 1 })', ['if s == 0', 'r = ID'], ['else', 'r = SOME'], 's = 0', 'count = 1', 'owner = r'],
    ['b = choose({ False, True })', ['if b', 't = { ID }'], ['else', 't = { SOME }'], 'b = False', 'count = 1'],
    ['r = choose({ FIRST .. LAST - 1 })', 'owner = r', 'owner = ID'],
  ],
  printing: [
    ['print ID'],
    ['r = swap(?owner, ID)', 'print r'],
    ['print { ID }'],
    ['flag[ID] = 1', 't = flag', 'print t'],
    ['print ?flag[ID]'],
  ],
  'look at one thread': [
    [['if on(SOME, worker)', 'flag[ID] = 1']],
    [['cs', 'assert not labelled(SOME)']],
    ['r = swap(?owner, ID)', known('assert on(SOME, worker)')],
  ],
  'number of a node': [
    ['n = node[ID]', 'assert n != SOME'],
    ['n = node[ID]', 'assert (n != (LAST + 1)) or (ID != r)'],
    ['n = node[ID]', ['if n == ID', 'count = 1'], ['else', 'assert count == 1']],
    ['n = node[ID]', ['if n < LAST', 'nodes[n] = True']],
    ['nodes[SOME] = False'],
    ['r = choose(THREADS)', 'n = node[ID]', 'assert (n != r) or (r == ID)'],
  ],
};

const CLAIMS = [
  'flag[SOME] != #',
  'owner != SOME',
  '(owner == NOBODY) or (owner <= LAST - 1)',
  'not (SOME in members)',
  'all([ flag[j] != 1 for j in { FIRST .. LAST - 1 } ])',
  'all([ flag[j] != 1 for j in THREADS - { SOME } ])',
  '[ flag[j] for j in THREADS ][0] != 1',
  'flag != LOPSIDED',
  '(owner == NOBODY) or (dict{ flag[j]: j for j in THREADS }[flag[owner]] == owner)',
  '(min([ (flag[j], j) for j in THREADS ]))[1] != owner',
  '(owner == NOBODY) or ((list({ j for j in THREADS where (flag[j] == 1) or (j == owner) }))[0] == owner)',
  'sum([ flag[j] * j for j in THREADS ]) != LAST',
  'len({ j for j in THREADS where flag[j] == 1 } - { SOME }) == 0',
  'all([ (flag[j] == 1) or (marks[j + (10 * flag[j])] == 0) for j in THREADS ])',
];

/** Cells with another first value, and statements that use them. */
const STARTS = [
  [{ flag: 'LOPSIDED' }, 's = flag[ID]', 'count = s'],
  [{ owner: 'SOME' }, 'r = swap(?owner, ID)'],
  [{ members: '{ SOME }' }, atomically('members = members - { ID }')],
  [{ idle: 'THREADS - { SOME }' }, ['if ID in idle', 'count = 1']],
  [{ chosen: 'choose({ FIRST .. LAST - 1 })' }, 'r = chosen', 'chosen = ID'],
  [{ links: '{ (FIRST, LAST) }' }, atomically('links = links | { (ID, ID) }')],
  [{ pointer: '?flag[SOME]' }, 'p = swap(?pointer, ?flag[ID])', '!p = 1'],
  [{ queue: '[ j for j in THREADS ]' }, ['if queue[0] == ID', 'count = 1']],
  [{ home: 'RING' }, 'r = home[ID]', 'flag[r] = 1', 's = flag[ID]'],
];

const TOO_SHORT = [
  [{ flag: 'SHORT' }, 's = flag[ID]'],
  [{ flag: 'SHORT' }, 'flag[ID] = 1'],
  [{ marks: 'dict{ FIRST: 0 }' }, 'marks[ID] = 1'],
  [{ marks: 'dict{ FIRST: 0 }' }, 's = marks[ID]'],
  [{ flag: '[]' }, 'flag[ID] = 1'],
];

const withCells = ([cells, ...statements]) => ({ cells, statements });
const KINDS = [
  ...Object.entries(TESTS).map(([name, tests]) => [
    name,
    (pick) => ({ statements: [[`if ${pick(tests)}`, ...pick(CONSEQUENCES)]] }),
  ]),
  ['assertion', (pick) => ({ statements: [`assert (${pick(pick(Object.values(TESTS)))}) or (owner != ID)`] })],
  ...Object.entries(STATEMENTS).map(([name, runs]) => [name, (pick) => ({ statements: pick(runs) })]),
  ['uneven start', (pick) => withCells(pick(STARTS))],
  ['too short for one thread', (pick) => withCells(pick(TOO_SHORT))],
  ['claim about one thread', (pick) => ({ statements: ['flag[ID] = 1', 'owner = ID'], claim: pick(CLAIMS) })],
  [
    'property about one thread',
    (pick) => ({ range: pick(['{ SOME }', '{ FIRST .. LAST - 1 }', '{ FIRST + 1 .. LAST }']) }),
  ],
  ['condition on one thread', (pick) => ({ conditionRange: pick(['{ SOME }', '{ FIRST + 1 .. LAST }']) })],
  [
    'property that names a thread',
    (pick) => ({ goal: pick(['i == SOME', 'owner == SOME', 'flag[SOME] == 1', 'i < LAST']) }),
  ],
  ['uneven threads', (pick) => ({ crew: pick(['eternal', 'missing', 'twin', 'other argument']) })],
];

export const DETAILS = [...new Set(KINDS.map(([name]) => name))];

export function detailOf(pick) {
  const [name, make] = pick(KINDS);
  return { name, ...make(pick) };
}

const DEPTH = 14;

/** Ways to keep statements from a short random walk. */
export const HIDING_PLACES = {
  'in the open': (statements) => statements,
  'for the last to arrive': (statements) => [
    's = fetch_and_increment(?arrivals, N)',
    ['if s == (N - 1)', ...statements],
  ],
  'behind many choices': (statements) => [
    atomically(
      's = 0',
      'b = True',
      [`while b and (s < ${DEPTH})`, 'c = choose({ .left, .right, .up })', 'b = c == .right', 's = s + 1'],
      's = 0',
      'c = None',
    ),
    ['if b', ...statements],
  ],
};
