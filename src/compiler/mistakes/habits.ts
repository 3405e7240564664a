// Names and methods that Python has, and what to write in their place.

import type { Dialect } from '../../frontend/common/source.js';

/**
 * The names, the advice for Harmony, and that for CXL if it differs. An empty one means that the dialect has the name.
 */
type Habit = [names: string, harmony: string, cxl?: string];

/** In each, `@` stands for the name. */
const NAMES: Habit[] = [
  [
    'range xrange',
    "For 'range(n)' write '{ 0 .. n - 1 }'. Both ends are included.",
    "For 'range(n)' write '0 .. (n - 1)'. Both ends are included.",
  ],
  ['true TRUE', "Write 'True'."],
  ['false FALSE', "Write 'False'."],
  ['None null NULL nil none', "Write 'None'.", "CXL has no such value. Use '()', or an atom such as '.none'."],
  ['is', "Compare with '==' or '!='."],
  ['raise', "There are no exceptions. To fail, write 'assert False'."],
  ['self', 'There are no classes. Keep the fields in a dictionary, and pass its address.'],
  [
    '__name__',
    'The top level always runs. Remove this test, and move its block to the left margin.',
    'The top level always runs. Remove this test.',
  ],
  ['signal', "The module 'synch' calls it 'notify'."],
  ['broadcast', "The module 'synch' calls it 'notify_all'.", "The module 'synch' calls it 'notifyAll'."],
  ['notify_all', "Write 'from synch import *' first.", "The module 'synch' calls it 'notifyAll'."],
  ['nonlocal', 'A variable that is set at the top level is shared by all methods.'],
  ['enumerate', "Write 'for i:x in s'.", "Loop over 'keys(s)'."],
  ['random randint randrange input', "Write 'choose({ 1, 2, 3 })', and every choice is tried."],
  ['sleep time', 'There is no clock: every order of the threads is tried. Remove this.'],
  ['Thread threading', "Start a thread with 'spawn f(x)'."],
  ['isinstance', 'Write \'type(x) == "int"\'.', 'CXL cannot ask for the type of a value.'],
  ['tuple', "A tuple is a list. Write 'list(s)'.", "Write '[ x for x in s ]'."],
  ['var', '', "CXL has no 'var'. Write 'let x = value:' and a block."],
  ['print', '', "CXL has no output. To see a value, write 'assert False, x'."],
  [
    'Lock Condition Semaphore acquire release wait notify notifyAll',
    "Write 'from synch import *' first.",
    "Write 'import synch;' first. It has Lock, lock, unlock, Condition, wait and notify.",
  ],
  [
    'synch lists sets bags alloc atomics threads',
    "Write 'import @' first.",
    "Write 'import @;' first, and name its methods without it.",
  ],
  [
    'test_and_set compare_and_swap fetch_and_add fetch_and_increment fence',
    "Write 'from atomics import @' first.",
    "Write 'import atomics;' first.",
  ],
];

/** In each, `@` stands for what the method is applied to. */
const METHODS: Habit[] = [
  ['append', "Write '@ += [ item, ]'.", "Write '@ = @ + [ item, ];'."],
  ['extend', "Write '@ += items'.", "Write '@ = @ + items;'."],
  ['insert appendleft', "To put an item first, write '@ = [ item, ] + @'."],
  [
    'pop popleft',
    "Read '@[i]', and then write 'del @[i]'. The last index is 'len(@) - 1'.",
    "Read '@[0]', and then write '@ = tail(@);' with the module 'list'.",
  ],
  ['add', "Write '@ |= { item }'.", "Write '@ = @ + { item };'."],
  [
    'remove discard',
    "For a set write '@ -= { item }', and for a list 'del @[index]'.",
    "For a set write '@ = @ - { item };'.",
  ],
  ['clear', "Assign an empty one, as in '@ = []'."],
  ['copy', "Assignment copies, so '@' will do."],
  ['sort', "Write '@ = sorted(@)'.", "Write '@ = qsort(@);' with the module 'list'."],
  ['reverse', "Write '@ = reversed(@)'.", 'Build the reversed list in a loop.'],
  ['index', "Write 'lists.index(@, item)' after 'import lists'.", "Loop over 'keys(@)'."],
  ['count', "Write 'len([ x for x in @ where x == item ])'.", "Count in a loop over 'keys(@)'."],
  ['size length', "Write 'len(@)'.", "Write 'len(@)', or 'cardinality(@)' for a set."],
  ['keys', "Write 'keys(@)'."],
  ['values items', "Write 'for key:value in @'.", "Loop over 'keys(@)'."],
  [
    'get setdefault',
    "For a dictionary write '@[key] if key in @ else other', and for a Queue 'get(?@)'.",
    "Test 'key in keys(@)', and then read '@[key]'.",
  ],
  ['update union', "Write '@ | other', and assign the result.", "Write '@ + other', and assign the result."],
  ['intersection', "Write '@ & other'.", "Write '@ * other'."],
  ['difference', "Write '@ - other'."],
  ['format', "Join strings with '+', and make one of a value with 'str(x)'.", 'CXL has no formatted strings.'],
  ['acquire', "Write 'acquire(?@)'.", "Write 'call lock(&(@));'."],
  ['release', "Write 'release(?@)'.", "Write 'call unlock(&(@));'."],
  ['wait', "Write 'wait(?@, ?lock)'.", "Write 'call wait(&(@));'."],
  ['notify', "Write 'notify(?@)'.", "Write 'call notify(&(@));'."],
  ['notify_all notifyAll', "Write 'notify_all(?@)'.", "Write 'call notifyAll(&(@));'."],
  ['put', "Write 'put(?@, item)'.", "Write '@ = @ + [ item, ];'."],
  [
    'start join',
    "A thread starts with 'spawn f(x)'. What must hold when all have ended goes after 'finally'.",
    "A process starts with 'spawn f(x);'.",
  ],
];

const MODULES: Habit[] = [
  [
    'threading _thread multiprocessing asyncio',
    "Threads start with 'spawn f(x)', and locks are in the module 'synch'.",
  ],
  ['queue', "The module 'synch' has Queue, put and get.", "Use a list, with the module 'list'."],
  ['random', "Write 'choose({ 1, 2, 3 })', and every choice is tried."],
  ['time', 'There is no clock: every order of the threads is tried. Remove this.'],
];

function lookUp(habits: Habit[], name: string, dialect: Dialect): string | undefined {
  const [, harmony, cxl = harmony] = habits.find(([names]) => ` ${names} `.includes(` ${name} `)) ?? [];
  return (dialect === 'cxl' ? cxl : harmony) || undefined;
}

/** For a name that the program never defines, at the start of `expression`. */
export function adviceOnName(name: string, expression: string, dialect: Dialect): string | undefined {
  if (/^f["']/.test(expression)) return `There are no f-strings. ${lookUp(METHODS, 'format', dialect)}`;
  return lookUp(NAMES, name, dialect)?.replace('@', name);
}

export const adviceOnMethod = (name: string, receiver: string, dialect: Dialect): string | undefined =>
  lookUp(METHODS, name, dialect)?.replaceAll('@', () => receiver);

export const adviceOnModule = (name: string, dialect: Dialect): string | undefined => lookUp(MODULES, name, dialect);
