// What symmetric programs are made of. `ID` stands for the thread's identity, and `#` for a digit.
//
// FIRST and LAST are the least and the greatest identity, THREADS is all of them, and NOBODY is none of them.

export const known = (...body) => ['if r != NOBODY', ...body];
export const atomically = (...body) => ['atomically', ...body];
export const spinWhile = (condition) => [`while ${condition}`, 'pass'];
/** A choice of any thread, from a set that was made with an identity. */
const ANY = 'r = choose(THREADS | { ID })';
const counting = (condition) => [
  [`if ${condition}`, 's = 1'],
  ['else', 's = 0'],
];

/** `each(x)` is a list with x for every thread, and `keyed(x)` such a dictionary; x may depend on the identity. */
export const cellsFor = ({ each, keyed, size }) => ({
  arrivals: '0',
  beds: each('None'),
  board: 'dict{ }',
  busy: 'False',
  chosen: 'choose(THREADS)',
  coin: 'choose({ 0, 1 })',
  count: '0',
  flag: each('0'),
  held: 'None',
  home: each((id) => id),
  idle: 'THREADS',
  last: '(NOBODY, 0)',
  line: '[]',
  links: '{}',
  locked: each('False'),
  marks: keyed('0'),
  matrix: each(each('0')),
  members: '{}',
  mixed: '0',
  next: each('NOBODY'),
  node: each((id) => id),
  nodes: `[ ${'False, '.repeat(size + 1)}]`,
  owner: 'NOBODY',
  picks: each('choose({ 0, 1 })'),
  pointer: 'None',
  queue: '[]',
  record: `dict{ .holder: NOBODY, .slots: ${each('dict{ .level: 0, .peer: NOBODY }')} }`,
  spare: `${size}`,
  tail: 'NOBODY',
});

/** For each feature, runs of statements that treat all threads alike. */
export const FRAGMENTS = {
  cell: [
    ['owner = ID'],
    ['owner = r'],
    ['owner = NOBODY'],
    ['r = owner'],
    ['r = owner', ...counting('r == ID')],
    ['owner = ID', 'r = owner', 'assert r in THREADS'],
    ['owner = ID', 'assert owner == ID'],
  ],
  'test that all pass': [
    ['assert (ID >= FIRST) and (ID <= LAST)', 'owner = ID'],
    [['if ID in { FIRST .. LAST + 1 }', 'owner = ID']],
    [['if ID != (LAST + 2)', 'flag[ID] = 1']],
  ],
  list: [
    ['flag[ID] = #'],
    ['flag[ID] = s'],
    ['s = flag[ID]'],
    ['r = owner', known('s = flag[r]'), 'owner = ID'],
    ['r = swap(?owner, ID)', known('flag[r] = #')],
    ['t = flag', 't[ID] = #', 'flag = t'],
    ['t = flag', 's = t[ID]'],
    ['r = home[ID]', 'home[r] = ID'],
    ['flag[ID] = 1', 'flag = BLANK'],
    ['flag[ID] = #', ...counting('flag == BLANK')],
  ],
  matrix: [
    ['r = swap(?owner, ID)', known('matrix[ID][r] = 1')],
    ['r = swap(?owner, ID)', known('s = matrix[r][ID]', 'matrix[r][r] = s')],
    [ANY, 'matrix[r][ID] = 1'],
    ['t = flag', 'matrix[ID] = t', 'flag[ID] = 1'],
  ],
  dictionary: [
    ['marks[ID] = #'],
    ['s = marks[ID]'],
    ['board[ID] = r'],
    ['r = swap(?owner, ID)', 'board[r] = ID'],
    ['board[(ID, r)] = s'],
    ['board[ID] = ID', 't = keys(board)', 's = cardinality(t) % 3'],
    ['r = record.holder', 'record.holder = ID', known('record.slots[r].peer = ID')],
    ['record.slots[ID].level = #', 'r = record.slots[ID].peer'],
  ],
  del: [
    ['board[ID] = r', 'del board[ID]'],
    ['del marks[ID]', 'marks[ID] = 1'],
    ['board[ID] = ID', 'r = swap(?owner, ID)', atomically(['if r in keys(board)', 'del board[r]'])],
  ],
  set: [
    [atomically('members = members | { ID }')],
    [atomically('members = members - { ID }')],
    ['t = members', 'members = t | { ID }'],
    ['t = THREADS - { ID }', 'members = t'],
    [atomically('idle = idle - { ID }'), 's = cardinality(idle) % 3'],
    ['t = idle', 'idle = t & (THREADS - { ID })'],
    counting('ID in members'),
    counting('members == THREADS'),
  ],
  tuple: [
    ['last = (ID, s)'],
    ['t = last', 'r = t[0]', 'last = (ID, #)'],
    ['last = (ID, 1)', ...counting('last == (ID, 1)')],
  ],
  queue: [
    [atomically('queue = queue + [ ID, ]')],
    [atomically(['if not (ID in queue)', 'queue = queue + [ ID, ]']), atomically('r = queue[0]', 'del queue[0]')],
    ['t = queue', ['if len(t) < 2', 'queue = [ ID, ] + t']],
  ],
  pairs: [
    ['r = swap(?owner, ID)', atomically('links = links | { (ID, r) }')],
    ['r = choose(THREADS - { ID })', atomically('links = links | { (ID, r) }'), ...counting('(r, ID) in links')],
    [ANY, atomically('links = links | { { ID, r } }')],
  ],
  partners: [
    ['r = swap(?tail, ID)', known(atomically('next[ID] = r', 'next[r] = ID'))],
    ['r = choose(THREADS - { ID })', 'next[ID] = r'],
    [ANY, atomically('t = home[r]', 'home[r] = home[ID]', 'home[ID] = t', 't = None')],
    ['r = next[ID]', known('r = next[r]'), 'next[ID] = ID'],
  ],
  address: [
    ['pointer = ?flag[ID]'],
    ['p = swap(?pointer, ?flag[ID])', ['if p != None', '!p = #']],
    ['p = pointer', 'pointer = ?marks[ID]', ['if p != None', 's = !p'], 'marks[ID] = 1'],
    ['pointer = ?record.slots[ID].level', ...counting('pointer == ?record.slots[ID].level')],
  ],
  interlock: [
    ['r = swap(?owner, ID)'],
    ['b = compare_and_swap(?owner, NOBODY, ID)'],
    ['b = compare_and_swap(?owner, ID, NOBODY)', ...counting('b')],
    ['b = test_and_set(?locked[ID])'],
    ['r = swap(?owner, ID)', known('b = test_and_set(?locked[r])')],
    ['r = swap(?owner, ID)', known('s = fetch_and_increment(?flag[r], 3)')],
    ['s = fetch_and_add(?marks[ID], 1)', 's = fetch_and_add(?marks[ID], -1)'],
    ['flag[ID] = 1', 'fence()'],
  ],
  linked: [
    ['r = load_linked(?owner)', 'b = store_conditional(?owner, ID)'],
    ['r = swap(?owner, ID)', known('s = load_linked(?flag[r])', 'b = store_conditional(?flag[r], 1)'), 'flag[ID] = 2'],
    [ANY, 's = load_linked(?flag[r])', 'b = store_conditional(?flag[ID], 1)'],
  ],
  choose: [
    ['r = choose(THREADS)', 'owner = r'],
    [ANY, 'owner = r'],
    ['t = members', 'r = choose(t | { ID })', 'members = { r }'],
    ['s = choose({ 0, 1 })'],
  ],
  'choice at the start': [
    counting('chosen == ID'),
    ['r = chosen', 'flag[r] = 1', 'chosen = ID'],
    ['s = coin'],
    ['s = picks[ID]'],
  ],
  print: [['print s'], ['s = fetch_and_increment(?count, 3)', 'print s'], ['print r == ID']],
  comprehension: [
    ['flag[ID] = 1', 'assert any([ flag[j] != # for j in THREADS ])'],
    ['flag[ID] = #', 'assert len({ j for j in THREADS where flag[j] == 1 }) <= N'],
    ['assert all([ (next[j] == NOBODY) or (next[j] in THREADS) for j in THREADS ])'],
  ],
  'busy waiting': [
    ['owner = ID', ['while owner == ID', 'flag[ID] = 1', 'flag[ID] = 0'], 'owner = NOBODY'],
    ['r = swap(?owner, ID)', known(['while flag[r] != 2', 'marks[ID] = 1', 'marks[ID] = 0']), 'flag[ID] = 2'],
  ],
  waiting: [
    ['owner = ID', spinWhile('owner == ID')],
    ['r = swap(?owner, ID)', known(spinWhile('flag[r] == 0')), 'flag[ID] = 1'],
    ['r = swap(?owner, ID)', known('atomically await flag[r] != 0'), 'flag[ID] = #'],
    ['r = owner', 'owner = ID', known(spinWhile('r != ID'))],
  ],
  on: [
    ['r = swap(?owner, ID)', known(...counting('on(r, worker)'))],
    ['r = swap(?owner, ID)', known(spinWhile('on(r, worker)'))],
    ['assert on(ID, worker)'],
  ],
  'late spawn': [['spawn child(ID)'], ['r = swap(?owner, ID)', ['if r == NOBODY', 'spawn child(ID)']]],
  interrupt: [['trap handler(ID)', 'flag[ID] = 1']],
};

/** Methods that are handed an identity. */
export const HELPERS = [['flag[arg] = 2'], ['r = swap(?owner, arg)'], ['s = flag[arg]', 'count = s'], ['owner = arg']];

/** For threads that have no identity, and may yet handle those of others. */
export const BYSTANDERS = [
  ['r = owner', known('flag[r] = 2')],
  ['owner = NOBODY'],
  ['r = choose(THREADS)', 'owner = r'],
  ['s = fetch_and_increment(?count, 3)'],
  ['r = tail', known('next[r] = r')],
  ['t = members', 'members = THREADS - t'],
];

/** [entry, exit] of a critical section. Some are broken or unfair. */
export const LOCKS = {
  'test-and-set lock': [
    [spinWhile('test_and_set(?busy)'), 'owner = ID'],
    ['owner = NOBODY', 'busy = False'],
  ],
  'owner lock': [[spinWhile('not compare_and_swap(?owner, NOBODY, ID)')], ['owner = NOBODY']],
  'broken lock': [[spinWhile('owner != NOBODY'), 'owner = ID'], ['owner = NOBODY']],
  'queue lock': [
    [atomically('queue = queue + [ ID, ]'), 'atomically await queue[0] == ID'],
    [atomically('del queue[0]')],
  ],
  'MCS lock': [
    ['next[ID] = NOBODY', 'r = swap(?tail, ID)', known('locked[ID] = True', 'next[r] = ID', spinWhile('locked[ID]'))],
    [
      [
        'if not compare_and_swap(?tail, ID, NOBODY)',
        spinWhile('next[ID] == NOBODY'),
        'r = next[ID]',
        'locked[r] = False',
      ],
    ],
  ],
  nodes: [
    ['n = node[ID]', 'nodes[n] = True', 'm = swap(?spare, n)', spinWhile('nodes[m]'), 'node[ID] = m', 'held = n'],
    ['n = held', 'nodes[n] = False'],
  ],
  'stop and go': [
    [atomically(['if busy', 'stop ?line[len(line)]'], ['else', 'busy = True'])],
    [atomically(['if line == []', 'busy = False'], ['else', 'go (line[0]) ()', 'del line[0]'])],
  ],
  'stop in a list by identity': [
    [atomically(['if busy', 'queue = queue + [ ID, ]', 'stop ?beds[ID]'], ['else', 'busy = True'])],
    [
      atomically(
        ['if queue == []', 'busy = False'],
        ['else', 'go (beds[queue[0]]) ()', 'beds[queue[0]] = None', 'del queue[0]'],
      ),
    ],
  ],
};

export const SECTIONS = [
  [['cs', 'assert alone()']],
  [['cs', 'assert countLabel(cs) == 1']],
  ['last = (ID, 0)', 'assert last == (ID, 0)'],
  ['flag[ID] = 1', 'flag[ID] = 0'],
  ['pass'],
];

export const CLAIMS = [
  '(owner == NOBODY) or (owner in THREADS)',
  '(owner == NOBODY) or (flag[owner] != #)',
  'len({ j for j in THREADS where flag[j] == 1 }) < 2',
  'any([ flag[j] != # for j in THREADS ])',
  'sum([ flag[j] for j in THREADS ]) <= N',
  'max([ flag[j] for j in THREADS ]) <= (min([ flag[j] for j in THREADS ]) + 1)',
  'all([ (next[j] == NOBODY) or (next[next[j]] != j) for j in THREADS ])',
  'all([ not ((j, j) in links) for j in THREADS ])',
  'members != THREADS',
  '{ home[j] for j in THREADS } == THREADS',
];

/** [premise, goal], about each thread `i` or about none. */
export const PROGRESS = [
  ['on(i, enter)', 'not on(i, enter)'],
  ['on(i, worker)', 'not on(i, worker)'],
  ['owner == i', 'owner != i'],
  ['owner != i', 'owner == i'],
  ['flag[i] == #', 'flag[i] == #'],
  ['flag[i] != 0', 'flag[i] == 0'],
  ['tail == i', 'tail != i'],
  ['i in members', 'owner == i'],
  ['True', 'owner == i'],
  ['owner != NOBODY', 'owner == NOBODY'],
  ['True', 'any([ flag[j] == 1 for j in THREADS ])'],
];
