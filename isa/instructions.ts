// What each instruction is. Listings, `interlock isa` and docs/isa.md are all made from this table.

import { Op, Operator } from './opcodes.js';

/** How an operand word is shown. Each is 32 bits wide. */
export type OperandKind = 'value' | 'count' | 'address' | 'variable' | 'hidden';

export interface InstructionSpec {
  group: string;
  /** The operand words `a`, `b` and `c`, as far as they are used. */
  operands: [kind: OperandKind, meaning: string][];
  /** What it pops and pushes, in source order. */
  stack: string;
  summary: string;
}

type Operand = InstructionSpec['operands'][number];

const group =
  (name: string) =>
  (stack: string, summary: string, ...operands: Operand[]): InstructionSpec => ({
    group: name,
    operands,
    stack,
    summary,
  });

const stack = group('Stack and variables');
const value = group('Values');
const control = group('Control');
const memory = group('Shared memory');
const thread = group('Threads');
const observer = group('Observers');

const interlock = (effect: string, summary: string): InstructionSpec =>
  group('Interlock instructions')(effect, summary, ['hidden', 'number of operands']);

const SLOT: Operand = ['variable', 'variable'];
const KEYS: Operand = ['count', 'number of keys'];
const PATH: Operand = ['count', 'one more than the number of keys'];
const ITEMS: Operand = ['count', 'number of words, or -1 for all down to the mark'];
const TARGET: Operand = ['address', 'target'];
const READ_ONLY: Operand = ['hidden', '1 if the block may not change the state'];
const WITH_KEYS: Operand = ['hidden', '1 to yield keys too'];

export const INSTRUCTIONS: Record<Op, InstructionSpec> = {
  [Op.Push]: stack('→ value', 'Pushes a constant.', ['value', 'constant']),
  [Op.PushAddress]: stack('→ address', 'Pushes the address of a shared variable.', ['variable', 'shared variable']),
  [Op.Pop]: stack('value →', 'Discards the top of the stack.'),
  [Op.Dup]: stack('values → values values', 'Repeats the top of the stack.', ['count', 'number of values']),
  [Op.Split]: stack('tuple → elements', 'Takes apart a tuple of a known length.', ['count', 'length']),
  [Op.PushVar]: stack('keys → value', "Reads one of the method's variables.", SLOT, ['hidden', KEYS[1]]),
  [Op.StoreVar]: stack('keys value →', "Sets one of the method's variables, or a part of it.", SLOT, KEYS),
  [Op.DelVar]: stack('keys →', "Deletes one of the method's variables, or a part of it.", SLOT, KEYS),
  [Op.Bind]: stack('tuple →', 'Matches a tuple against a pattern of variables.', ['variable', 'pattern']),
  [Op.Nary]: value(
    'operands → result',
    'Applies an operator. Listings show it as `2-ary +`.',
    ['hidden', 'operator'],
    ['hidden', 'number of operands'],
  ),
  [Op.Mark]: value('→ mark', 'Marks where the elements of a comprehension begin.'),
  [Op.Tuple]: value('elements → tuple', 'Builds a tuple.', ITEMS),
  [Op.Set]: value('elements → set', 'Builds a set.', ITEMS),
  [Op.Dict]: value('entries → dictionary', 'Builds a dictionary.', ITEMS),
  [Op.Address]: value('address keys → address', 'Extends an address by keys.', PATH),
  [Op.Closure]: value(
    'value arguments → address',
    'Makes the address of an application that has not happened yet.',
    PATH,
  ),
  [Op.Jump]: control('→', 'Goes to another instruction.', TARGET),
  [Op.JumpCond]: control('condition →', 'Jumps if a Boolean has the given value.', TARGET, ['value', 'Boolean']),
  [Op.Iterate]: control(
    'collection →',
    'Begins a loop, which keeps its collection and position in two variables.',
    ['hidden', 'first variable'],
    WITH_KEYS,
  ),
  [Op.Cut]: control(
    '→ element',
    "Pushes a loop's next element, or jumps if there is none.",
    TARGET,
    ['hidden', 'first variable'],
    WITH_KEYS,
  ),
  [Op.Frame]: control(
    'argument →',
    'Begins a method, and binds its parameters. Listings show their names and the address of the `Return`.',
    ['hidden', 'number of variables'],
    ['hidden', 'pattern'],
    ['hidden', 'default result'],
  ),
  [Op.Apply]: control(
    'function arguments → result',
    'Calls a method, or indexes a list, string or dictionary, with one argument after another.',
    ['hidden', 'number of arguments after the first'],
  ),
  [Op.Return]: control('→ result', 'Ends a method, or the thread if it is the first.'),
  [Op.Assert]: control(
    'condition message →',
    'Fails unless the condition is `True`.',
    ['hidden', '1 if there is a message'],
    ['hidden', '1 if it only tests a side of a leads-to property'],
  ),
  [Op.Choose]: control('set → element', 'Picks an element. The search tries each.'),
  [Op.Print]: control('value attributes →', "Adds a value to the program's output.", ['hidden', 'number of operands']),
  [Op.Load]: memory('address keys → value', "Reads a cell, or the thread's own pending store to it.", PATH, [
    'hidden',
    'number of keys that CXL applies afterwards',
  ]),
  [Op.Store]: memory(
    'address keys value →',
    'Writes a cell: under TSO and PSO through the store buffer, unless in an atomic block.',
    PATH,
  ),
  [Op.Del]: memory('address keys →', 'Deletes a shared variable, or a part of one, as a store would.', PATH),
  [Op.AtomicInc]: memory('→', 'Enters an atomic block: no other thread runs until it ends.', READ_ONLY, [
    'hidden',
    'how its stores reach memory',
  ]),
  [Op.AtomicDec]: memory('→', 'Leaves an atomic block.', READ_ONLY),
  [Op.TestAndSet]: interlock('p → old', 'Sets a cell to `True`, and yields what it held.'),
  [Op.FetchAndIncrement]: interlock(
    'p modulus → old',
    'Adds 1 to a cell, wrapping at the modulus as a machine word does, and yields what it held.',
  ),
  [Op.FetchAndAdd]: interlock('p n → old', 'Adds to a cell, and yields what it held.'),
  [Op.Swap]: interlock('p v → old', 'Stores to a cell, and yields what it held.'),
  [Op.CompareAndSwap]: interlock(
    'p old new → stored',
    'Stores `new` if the cell holds `old`, and yields whether it did.',
  ),
  [Op.LoadLinked]: interlock('p → value', 'Reads a cell and links the thread to it. A thread has one link.'),
  [Op.StoreConditional]: interlock(
    'p v → stored',
    'Stores if nothing has stored to the cell since the thread linked to it, and yields whether it did.',
  ),
  [Op.Fence]: interlock(
    '→',
    "Keeps the thread's earlier accesses ahead of its later ones. Under TSO and PSO it drains the store buffer.",
  ),
  [Op.Spawn]: thread(
    'method argument tag →',
    'Starts a thread. Harmony passes a call and the initial `this`.',
    ['hidden', 'number of operands'],
    ['hidden', 'flags'],
  ),
  [Op.Stop]: thread(
    'address keys → value',
    'Suspends the thread and stores its context; CXL appends it to a list.',
    PATH,
    ['hidden', '1 for the older `stop lvalue`'],
  ),
  [Op.Go]: thread('context value →', 'Starts a thread from a context, whose `Stop` or `Save` yields the value.'),
  [Op.Save]: thread('value → (value, context)', "Yields the thread's context without suspending it."),
  [Op.Trap]: thread('call →', 'Arranges for an interrupt that may come at any later break.'),
  [Op.SetIntLevel]: thread('masked → old', 'Masks or unmasks interrupts.'),
  [Op.NameTag]: observer('() → name tag', "Yields the process's name tag."),
  [Op.Ident]: observer('→ number', "Yields the thread's number."),
  [Op.AtLabel]: observer('label → bag', 'Yields the name tags of the threads at a label.'),
  [Op.CountLabel]: observer('label → count', 'Counts the threads at a label.'),
  [Op.Processes]: observer('() → bag', 'Yields the name tags of all running processes.'),
  [Op.On]: observer('thread → Boolean', 'Says whether a thread is within a method or a labelled statement.', [
    'value',
    'place',
  ]),
};

const SPELLINGS: Partial<Record<Operator, string>> = {
  [Operator.Equal]: '==',
  [Operator.NotEqual]: '!=',
  [Operator.Less]: '<',
  [Operator.LessOrEqual]: '<=',
  [Operator.Greater]: '>',
  [Operator.GreaterOrEqual]: '>=',
  [Operator.Add]: '+',
  [Operator.Subtract]: '-',
  [Operator.Multiply]: '*',
  [Operator.Divide]: '/',
  [Operator.Remainder]: '%',
  [Operator.Power]: '**',
  [Operator.ShiftLeft]: '<<',
  [Operator.ShiftRight]: '>>',
  [Operator.BitAnd]: '&',
  [Operator.BitOr]: '|',
  [Operator.BitXor]: '^',
  [Operator.BitNot]: '~',
  [Operator.Negate]: '-',
  [Operator.Range]: '..',
};

export const spellOperator = (operator: Operator): string =>
  SPELLINGS[operator] ?? Operator[operator].replace(/^To/, '').toLowerCase();
