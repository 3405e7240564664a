// Lets a person be the scheduler. Each command is a line, and each answer is lines for the terminal.

import { Op } from '../../../isa/opcodes.js';
import { DRAIN_MOVE, INTERRUPT_MOVE, OutcomeFlag, Status } from '../../../isa/protocol.js';
import { spellInstruction } from '../../compiler/listing.js';
import type { Configuration, Machine } from '../../engine/loading/machine.js';
import { hasWindow } from '../../engine/loading/memory-models.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import { EventColumns, memoryLines } from '../../report/story.js';
import { type Line, styled } from '../../report/text.js';
import { Inspector } from '../../trace/inspector.js';
import { Narrator } from '../../trace/narrator.js';
import { Detail, type Move, Replayer, type Transition } from '../../trace/replayer.js';
import { windowText } from '../../trace/window.js';

const MAX_OPTIONS_SHOWN = 20;

const HELP: [usage: string, purpose: string][] = [
  ['step [T]', 'run thread T, or the last one, up to its next shared access; T alone does the same'],
  ['instr [T]', 'run one instruction'],
  ['choose VALUE', 'make the choice that a thread is waiting for; #N is the Nth option'],
  ['drain [T] [N]', "move the oldest store, or the Nth, from a thread's buffer to memory"],
  ['early [T] [N]', 'under Arm and RISC-V, list the accesses that can overtake earlier ones, or make the Nth'],
  ['interrupt [T]', "deliver a thread's pending interrupt"],
  ['next [N]', 'replay the next N moves of the loaded counterexample'],
  ['run', 'replay all the rest of it'],
  ['undo [N]', 'take back the last N moves'],
  ['threads', 'list the threads and their next instructions'],
  ['memory', 'show the shared variables, and the store buffers or windows'],
  ['stack [T]', "show a thread's calls, variables and operands"],
  ['help', 'show this list'],
  ['quit', 'leave'],
];
const COMMANDS = HELP.map(([usage]) => usage.split(' ')[0]);
const SHORT_FORMS: Record<string, string> = {
  s: 'step',
  i: 'instr',
  c: 'choose',
  d: 'drain',
  e: 'early',
  n: 'next',
  r: 'run',
  u: 'undo',
  t: 'threads',
  m: 'memory',
  h: 'help',
  '?': 'help',
  q: 'quit',
  exit: 'quit',
};

const listed = (options: string[]): string =>
  options.slice(0, MAX_OPTIONS_SHOWN).join(', ') + (options.length > MAX_OPTIONS_SHOWN ? ', ...' : '');

function refuse(message: string, hint?: string): never {
  throw new InputError('usage', message, undefined, hint);
}

export class Stepper {
  hasQuit = false;
  private readonly replayer: Replayer;
  private readonly inspector: Inspector;
  private readonly narrator: Narrator;
  private readonly history: Transition[] = [];
  /** How many moves of the history are the first of the loaded counterexample. */
  private followed = 0;

  constructor(
    private readonly machine: Machine,
    private readonly mainFile: string,
    private readonly script: Move[] = [],
    unfolds = false,
  ) {
    this.replayer = new Replayer(machine);
    this.inspector = new Inspector(this.replayer, unfolds);
    this.narrator = new Narrator(this.inspector);
  }

  private get now(): Configuration {
    return this.history.at(-1)?.after ?? this.machine.initial;
  }

  greeting(): Line[] {
    const loaded =
      this.script.length > 0
        ? `A counterexample of ${this.script.length} moves is loaded: 'next' replays one, and 'run' all. `
        : '';
    return [`${loaded}Type 'help' for the commands.`, ...this.threads()];
  }

  /** Throws an `InputError` for a command that cannot be carried out, which then has changed nothing. */
  execute(line: string): Line[] {
    const [word = '', ...args] = line
      .replace(/^\s*#.*/, '')
      .trim()
      .split(/\s+/);
    if (/^T?\d+$/i.test(word)) return this.step(word, Detail.Accesses);
    const command = Object.hasOwn(SHORT_FORMS, word) ? SHORT_FORMS[word] : word;
    switch (command) {
      case '':
        return [];
      case 'step':
        return this.step(args[0], Detail.Accesses);
      case 'instr':
        return this.step(args[0], Detail.OneInstruction);
      case 'choose':
        return this.choose(args.join(' '));
      case 'early':
        return this.early(args[0], args[1]);
      case 'drain':
        if (hasWindow(this.machine.memory))
          refuse('this memory model has no store buffers', "'early' lists the accesses that can overtake others.");
        return this.move(
          { position: this.thread(args[0]), move: DRAIN_MOVE + 1 - this.amount(args[1]) },
          'has no such store that may reach memory now',
        );
      case 'interrupt':
        return this.move({ position: this.thread(args[0]), move: INTERRUPT_MOVE }, 'cannot be interrupted now');
      case 'next':
        return this.replay(this.amount(args[0]));
      case 'run':
        return this.replay(this.script.length);
      case 'undo':
        return this.undo(this.amount(args[0]));
      case 'threads':
        return this.threads();
      case 'memory':
        return this.memory();
      case 'stack':
        return this.stack(this.thread(args[0]));
      case 'help':
        return HELP.map(([usage, purpose]) => `  ${usage.padEnd(15)}${purpose}`);
      case 'quit':
        this.hasQuit = true;
        return [];
    }
    return refuse(`there is no command '${word}'`, suggest(word, COMMANDS, 'commands'));
  }

  private amount(text = '1'): number {
    return /^[1-9]\d*$/.test(text) ? Number(text) : refuse(`expected a positive number, found '${text}'`);
  }

  /** Without a name, the thread that moved last, or else the first that can. */
  private thread(name?: string): number {
    const movers = this.replayer.movers(this.now);
    const last = this.history.at(-1)?.position ?? 0;
    if (name === undefined) return movers.includes(last) ? last : (movers[0] ?? refuse('no thread is left to run'));
    const position = /^T?\d+$/i.test(name) ? Number(name.replace(/T/i, '')) : -1;
    if (this.now.bag[position] === 0) refuse(`T${position} has terminated`);
    return this.now.bag[position] ? position : refuse(`there is no thread '${name}'`, "'threads' lists them.");
  }

  /** A thread's options, if it is choosing. */
  private options(position: number): string[] {
    const context = this.now.bag[position];
    const moves =
      context && this.machine.program.code[this.replayer.pcOf(context)].op === Op.Choose
        ? this.replayer.movesOf(this.now, position)
        : [];
    const options =
      moves.filter((move) => move >= 0).length > 1
        ? this.inspector.values.words(this.inspector.values.words(context).at(-1) ?? 0)
        : [];
    return options.map((option) => this.inspector.formatter.format(option));
  }

  private step(name: string | undefined, detail: Detail): Line[] {
    const position = this.thread(name);
    const options = this.options(position);
    if (options.length > 0) refuse(`T${position} must choose first`, `Type 'choose' and one of: ${listed(options)}.`);
    return this.move({ position, move: 0 }, `is ${this.inspector.pending(this.now, position)?.text}`, detail);
  }

  private choose(text: string): Line[] {
    const position = this.thread();
    const options = this.options(position);
    if (options.length === 0) refuse('no thread is choosing');
    const bare = (value: string): string => value.replace(/[\s".]/g, '').toLowerCase();
    const exact = options.indexOf(text);
    const move = /^#\d+$/.test(text)
      ? Number(text.slice(1)) - 1
      : exact >= 0
        ? exact
        : options.findIndex((option) => bare(option) === bare(text));
    if (!options[move]) refuse(`'${text}' is not an option`, `The options are: ${listed(options)}.`);
    return this.move({ position, move }, 'cannot choose that');
  }

  private early(name?: string, number?: string): Line[] {
    if (!hasWindow(this.machine.memory))
      refuse('no access completes early under this memory model', 'Start with --memory arm or --memory riscv.');
    const position = this.thread(name);
    if (number !== undefined)
      return this.move({ position, move: DRAIN_MOVE + 1 - this.amount(number) }, 'has no such early access now');
    const moves = this.earlyMoves(position);
    if (moves.length === 0) return [`T${position} can complete nothing early now.`];
    const told = moves.map((made) => this.narrator.events(made));
    const columns = new EventColumns(told.flat(), this.mainFile);
    return moves.flatMap(({ move }, i) => [
      styled('bold', `early ${position} ${DRAIN_MOVE + 1 - move}`),
      ...columns.lines(told[i]),
    ]);
  }

  private earlyMoves(position: number): Transition[] {
    const { replayer, now } = this;
    if (!hasWindow(this.machine.memory) || this.history.at(-1)?.failure || !replayer.movers(now).includes(position))
      return [];
    return replayer
      .movesOf(now, position)
      .flatMap((move) => (move <= DRAIN_MOVE && replayer.make(now, { position, move })) || []);
  }

  private make(move: Move, excuse: string, detail: Detail = Detail.Accesses): Transition {
    const { replayer, now } = this;
    if (this.history.at(-1)?.failure) refuse('the execution has failed', "'undo' takes the last move back.");
    const movers = replayer.movers(now);
    if (replayer.hasStatus(now.bag[movers[0]] ?? 0, Status.Exclusive) && movers[0] !== move.position) {
      refuse(`T${movers[0]} is in an atomic section or choosing, so only it can move`);
    }
    const made = replayer.movesOf(now, move.position).includes(move.move)
      ? replayer.make(now, move, detail)
      : undefined;
    if (!made) return refuse(`T${move.position} ${excuse}`);
    this.history.push(made);
    return made;
  }

  private move(move: Move, excuse: string, detail: Detail = Detail.Accesses): Line[] {
    const made = this.make(move, excuse, detail);
    const instruction = spellInstruction(this.machine.program.code[made.lastPc], this.inspector.formatter);
    const executed = detail === Detail.OneInstruction ? [styled('dim', `  ${made.lastPc} ${instruction}`)] : [];
    return [...this.tell(made, executed), ...this.prospects(made)];
  }

  private tell(made: Transition, heading: Line[] = [], isQuiet = false): Line[] {
    const events = this.narrator.events(made);
    const next = made.failure || isQuiet ? undefined : this.inspector.pending(made.after, made.position);
    const columns = new EventColumns([...events, ...(next ? [next] : [])], this.mainFile);
    return [
      styled('bold', this.narrator.title(made.before, made.position)),
      ...heading,
      ...columns.lines(events, next),
      ...events.flatMap(({ text, cures }) =>
        cures?.length && !isQuiet ? styled('dim', `  It ${text}. To keep them in order: ${cures.join(', or ')}.`) : [],
      ),
    ];
  }

  /** What a person needs to know before the next move: a failure, a broken invariant, or a choice to make. */
  private prospects(made: Transition): Line[] {
    const { core, program } = this.machine;
    const options = this.options(made.position);
    const isSettled = !this.replayer.hasStatus(made.after.bag[made.position], Status.Exclusive);
    const hasEnded = made.after.bag.every((context) => !context);
    const predicates = [isSettled ? program.invariant : undefined, hasEnded ? program.finally : undefined];
    const failure =
      made.failure ??
      predicates
        .map((method) => method && this.replayer.refute(made.after, core.wasm.predicateContext(method.start)))
        .find(Boolean);
    if (failure) {
      const { file, line, message } = this.narrator.issueOf(failure);
      return [styled('red', `${file}:${line}: ${message}`)];
    }
    if (made.flags & OutcomeFlag.Diverged) return [styled('red', 'The thread loops for ever.')];
    if (hasEnded) return ['All threads have terminated.'];
    if (options.length > 0) return [`Choose one of: ${listed(options)}`];
    const offer = `A later access can complete first: 'early ${made.position}' lists which.`;
    return this.earlyMoves(made.position).length > 0 ? [styled('dim', offer)] : [];
  }

  private replay(count: number): Line[] {
    if (this.script.length === 0) refuse('no counterexample is loaded', 'Start with --trace FILE.');
    if (this.followed < this.history.length)
      refuse('you have left the counterexample', `'undo ${this.history.length - this.followed}' goes back to it.`);
    const moves = this.script.slice(this.followed, this.followed + count);
    if (moves.length === 0) refuse('the counterexample has no more moves');
    const lines = moves.flatMap((move, i) => {
      const made = this.make(
        move,
        'cannot make the next move of the counterexample: the program has changed since it was saved',
      );
      this.followed++;
      return this.tell(made, [], moves[i + 1]?.position === move.position).slice(
        Number(moves[i - 1]?.position === move.position),
      );
    });
    return [
      ...lines,
      ...this.prospects(this.history[this.history.length - 1]),
      styled('dim', `Move ${this.followed} of ${this.script.length}.`),
    ];
  }

  private undo(count: number): Line[] {
    if (this.history.length === 0) refuse('there is nothing to undo');
    this.history.splice(-count);
    this.followed = Math.min(this.followed, this.history.length);
    return this.threads();
  }

  private threads(): Line[] {
    const { now, inspector } = this;
    const lines = now.bag.flatMap((context, position): Line[] => {
      const next = inspector.pending(now, position);
      if (!next) return [];
      const pc = this.replayer.pcOf(context);
      const instruction = spellInstruction(this.machine.program.code[pc], inspector.formatter);
      return [
        [
          styled('bold', this.narrator.title(now, position)),
          `: ${inspector.state(now, position)}, ${next.text}`,
          styled('dim', `  [${next.file}:${next.line}, ${pc} ${instruction}]`),
        ],
      ];
    });
    return lines.length > 0 ? lines : ['All threads have terminated.'];
  }

  private memory(): Line[] {
    const { now, inspector } = this;
    const buffers = now.bag.flatMap((context, position) => {
      const line = (name: string, items: string[]): string[] =>
        items.length > 0 ? [`  T${position}'s ${name}: ${items.join(', ')}`] : [];
      return [
        ...line('store buffer', inspector.bufferText(context)),
        ...line('window', windowText(inspector, context)),
      ];
    });
    const lines = [...memoryLines(inspector.memory(now.world)), ...buffers];
    return lines.length > 0 ? lines : ['  (empty)'];
  }

  private stack(position: number): Line[] {
    const { inspector } = this;
    const frames = inspector
      .frames(this.now.bag[position])
      .flatMap(({ method, pc, variables, operands }) => [
        `  ${method.name}, at ${inspector.lineAt(pc).file}:${inspector.lineAt(pc).line}`,
        ...variables.map(([name, value]) => `    ${name} = ${inspector.formatter.format(value)}`),
        ...(operands.length > 0
          ? [`    operands: ${operands.map((operand) => inspector.formatter.format(operand)).join(', ')}`]
          : []),
      ]);
    return [styled('bold', this.narrator.title(this.now, position)), ...frames];
  }
}
