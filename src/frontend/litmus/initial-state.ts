// The initial state, and the names of locations and values, which the condition shares with it.

import { InputError } from '../common/diagnostic.js';
import type { Span } from '../common/source.js';
import type { Scanner } from './scanner.js';
import {
  type Architecture,
  addressAt,
  type Content,
  elementOf,
  type IntegerType,
  type LitmusTest,
  type LocationName,
  type Mention,
} from './test.js';
import { INT, truncate, typeNamed, typeOf } from './types.js';

/** Two words in a row, or a word and a star, begin with a type. */
const TYPE = /(?:unsigned\s+(?:char|short|int|long)\b|[A-Za-z_]\w*\b)(?=\s*\*|\s+[\w[%])/y;
const INDEX = /\[\s*(\d+)\s*\]/y;
const MAX_ARRAY_LENGTH = 1024;

interface RegisterUse {
  location: LocationName;
  thread: number;
  /** How much of the register its name covers. */
  bits: number;
  at: Span;
}

/** An address of an element is known only once its array has been declared. */
interface WrittenValue {
  text: string;
  content: () => Content;
}

const ZERO: WrittenValue = { text: '0', content: () => 0n };

export class InitialState {
  readonly initial: LitmusTest['initial'] = new Map();
  readonly arrays: LitmusTest['arrays'] = new Map();
  readonly declarations: LitmusTest['declarations'] = [];
  private readonly registerUses: RegisterUse[] = [];
  private readonly unresolved: (() => void)[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly architecture: Architecture,
  ) {}

  /** A register, a location, or a location with an index. */
  private name(): Mention & { bits?: number } {
    const { scanner } = this;
    const register = scanner.take(/P?(\d+)\s*:\s*%?(\w+)/y);
    if (register) {
      const [thread, at] = [Number(register[1]), scanner.span(register.index)];
      const { name, bits } = this.architecture.register(register[2], at);
      const location = `${thread}:${name}`;
      this.registerUses.push({ location, thread, bits, at });
      return { location, thread, name: register[2], bits };
    }
    const isBracketed = scanner.take(/\[/y);
    const [name] = scanner.expect(/[A-Za-z_]\w*/y, 'a register or a memory location');
    const digits = scanner.take(INDEX)?.[1];
    if (isBracketed) scanner.expect(/\]/y, "']'");
    const index = digits ? Number(digits) : undefined;
    return { location: index === undefined ? name : elementOf(name, index), name, index };
  }

  private requireElement(name: string, index: number, at: Span): void {
    const length = this.arrays.get(name);
    if (length === undefined) throw new InputError('name', `${name} is not an array`, at, `Declare 'int ${name}[2]'.`);
    if (index >= length) throw new InputError('name', `${name} has no element ${index}`, at);
  }

  /** A location after the initial state. */
  mention(): Mention {
    const start = this.scanner.skip();
    const mention = this.name();
    if (mention.index !== undefined) this.requireElement(mention.name, mention.index, this.scanner.span(start));
    return mention;
  }

  value(): WrittenValue {
    const { scanner } = this;
    const start = scanner.skip();
    const [, ampersand, name] = scanner.take(/(&?)([A-Za-z_]\w*)/y) ?? [];
    if (!name) {
      const text = scanner.peek(/-?\w+/y)?.[0] ?? '';
      const integer = scanner.integer();
      return { text, content: () => integer };
    }
    if (scanner.peek(/[:(]/y)) scanner.refuse('addresses of code, tags and page tables are not supported');
    const digits = scanner.take(INDEX)?.[1];
    if (!digits) return { text: name, content: () => name };
    const [index, at] = [Number(digits), scanner.span(start)];
    if (!ampersand)
      throw new InputError('syntax', 'an element is not a value', at, `Its address is &${name}[${index}].`);
    const content = (): Content => {
      this.requireElement(name, index, at);
      return addressAt(name, BigInt((index * typeOf(this, elementOf(name, index)).bits) / 8));
    };
    return { text: elementOf(name, index), content };
  }

  /** `{1, 2}`, with a value for each element of an array. */
  values(array: LocationName): WrittenValue[] {
    const { scanner } = this;
    const start = scanner.expect(/\{/y, `a value for each element of ${array}, such as {1, 2}`).index;
    const values = [this.value()];
    while (scanner.take(/,/y)) values.push(this.value());
    scanner.expect(/\}/y, "',' or '}'");
    const length = this.arrays.get(array);
    if (values.length !== length)
      throw new InputError('syntax', `expected ${length} values, found ${values.length}`, scanner.span(start));
    return values;
  }

  /** The text is what stands before a name. */
  private type(): { type: IntegerType; text: string } {
    const { scanner, architecture } = this;
    const name = scanner.peek(TYPE)?.[0].replace(/\s+/, ' ');
    const type = name ? typeNamed(name, architecture.bits) : INT;
    if (!type || type.bits > architecture.bits)
      return scanner.refuse(`the type '${name}' is not supported`, `Use int, or int8_t to uint${architecture.bits}_t.`);
    scanner.take(TYPE);
    const text = name ? `${name} ` : '';
    return scanner.take(/\*+/y)
      ? { type: { bits: architecture.bits, isSigned: false }, text: `${text}*` }
      : { type, text };
  }

  private define(location: LocationName, type: IntegerType, bits: number, value: WrittenValue, at: Span): void {
    const declaration = { at, type, content: 0n as Content };
    this.initial.set(location, declaration);
    this.unresolved.push(() => {
      declaration.content = truncate(value.content(), bits);
    });
  }

  private declaration(): void {
    const { scanner } = this;
    const { type, text } = this.type();
    const start = scanner.skip();
    const symbolic = scanner.take(/%\w+/y)?.[0];
    // A register starts with all its bits, whatever its type.
    const { bits = type.bits, index: length, ...mention } = symbolic ? symbolicRegister(symbolic) : this.name();
    const location = length === undefined ? mention.location : mention.name;
    const at = scanner.span(start);
    if (this.initial.has(location) || this.arrays.has(location))
      throw new InputError('name', `${location} is in the initial state twice`, at);
    if (length === undefined) {
      const value = scanner.take(/=/y) ? this.value() : ZERO;
      this.define(location, type, bits, value, at);
      this.declarations.push({ ...mention, before: text, after: `=${value.text}` });
      return;
    }
    if (length < 1 || length > MAX_ARRAY_LENGTH)
      throw new InputError('syntax', `an array has from 1 to ${MAX_ARRAY_LENGTH} elements`, at);
    this.arrays.set(location, length);
    const values = scanner.take(/=/y) ? this.values(location) : Array.from({ length }, () => ZERO);
    for (const [i, value] of values.entries()) this.define(elementOf(location, i), type, bits, value, at);
    this.declarations.push({ ...mention, location, before: text, after: `[${length}]` });
  }

  parse(): void {
    const { scanner } = this;
    scanner.expect(/\{/y, "'{' and the initial state");
    scanner.list(/\}/y, '}', () => this.declaration());
    scanner.take(/;/y);
    for (const resolve of this.unresolved) resolve();
  }

  checkRegisters(threadCount: number): void {
    for (const { location, thread, bits, at } of this.registerUses) {
      if (thread >= threadCount) throw new InputError('name', `there is no thread P${thread}`, at);
      if (bits < typeOf(this, location).bits)
        throw new InputError('name', `this names only a part of ${location}`, at, `Write ${location}.`);
    }
  }
}

const symbolicRegister = (name: string): Mention & { bits: number } => ({ location: name, name, bits: 64 });
