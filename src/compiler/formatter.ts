import { Register } from '../../isa/protocol.js';
import { Kind, NONE, Tag, TRUE, UNDEFINED } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import { hasTag, payloadOf, small, smallOf, type Values } from '../engine/core/values.js';
import { firstCharacters } from '../frontend/common/characters.js';
import type { Program } from './program.js';

const MAX_LENGTH = 400;
const NAME = /^[A-Za-z_]\w*$/;

/** Writes values as the program's dialect would, cut short where they are long. */
export class Formatter {
  private readonly isCxl: boolean;

  constructor(
    private readonly values: Values,
    private readonly program: Program,
  ) {
    this.isCxl = program.dialect === 'cxl';
  }

  format(value: Value, room = MAX_LENGTH): string {
    const { values, isCxl } = this;
    if (value === UNDEFINED) return '(unset)';
    if (value === NONE) return 'None';
    if (hasTag(value, Tag.Global)) return this.program.globals[payloadOf(value)].name;
    switch (values.kind(value)) {
      case Kind.Bool:
        return value === TRUE ? 'True' : 'False';
      case Kind.Int:
        return `${values.integerOf(value)}`;
      case Kind.Str: {
        const text = values.text(value);
        const shown = text.length > room ? `${firstCharacters(text, room)}...` : text;
        return isCxl ? `.${shown}` : `"${shown}"`;
      }
      case Kind.Pc:
        return `PC(${this.program.targets[payloadOf(value)].start})`;
      case Kind.List:
        return this.list(values.words(value, MAX_LENGTH), room);
      case Kind.Set: {
        const elements = this.join(values.words(value, MAX_LENGTH), room, (element, left) =>
          this.format(element, left),
        );
        return elements ? `{ ${elements} }` : '{}';
      }
      case Kind.Dict:
        return this.dictionary(values.pairs(value, MAX_LENGTH), room);
      case Kind.Address:
        return isCxl ? `&(${this.cell(value, room)})` : `?${this.cell(value, room)}`;
      case Kind.Context:
        return `context(${this.threadName(values.word(value, Register.Name), room)}, pc ${smallOf(values.word(value, Register.Pc))})`;
      default:
        return '·';
    }
  }

  /** An address as the cell that it names, such as `lock.flags[0]`. */
  cell(address: Value, room = MAX_LENGTH): string {
    const [root, ...keys] = this.values.words(address, MAX_LENGTH);
    let text = hasTag(root, Tag.Pc) ? this.program.targets[payloadOf(root)].name : this.format(root, room - 1);
    for (const key of keys) {
      if (text.length > room) return `${text}...`;
      text += this.selector(key, room - text.length - 1);
    }
    return text;
  }

  /** A key as it follows a variable: `.field` or `[key]`. */
  selector(key: Value, room = MAX_LENGTH): string {
    return this.asField(key) ?? `[${this.format(key, room)}]`;
  }

  private asField(key: Value): string | undefined {
    const text = this.values.kind(key) === Kind.Str ? this.values.text(key) : '';
    return NAME.test(text) ? `.${text}` : undefined;
  }

  /** A thread's name, which is [method, argument or tag], as a call. */
  threadName(name: Value, room = MAX_LENGTH): string {
    if (!name) return 'thread';
    const [method, argument] = this.values.words(name);
    const items = this.tupleItems(argument);
    const args = this.join(items && items.length !== 1 ? items : [argument], room - 1, (item, left) =>
      this.format(item, left),
    );
    return `${this.program.targets[payloadOf(method)].name}(${args})`;
  }

  /** What `print` printed: a symbol is [value, attributes]. */
  symbol(symbol: Value): string {
    const [value, attributes] = this.values.words(symbol);
    const isPlain = this.values.kind(attributes) === Kind.Dict && this.values.words(attributes, 1).length === 0;
    return isPlain ? this.format(value) : `${this.format(value)}, ${this.format(attributes)}`;
  }

  private tupleItems(value: Value): Value[] | undefined {
    const kind = this.values.kind(value);
    if (kind === Kind.List) return this.values.words(value, MAX_LENGTH);
    const entries = this.isCxl && kind === Kind.Dict ? this.values.pairs(value, MAX_LENGTH) : undefined;
    return entries?.every(([key], i) => key === small(i)) ? entries.map(([, item]) => item) : undefined;
  }

  private list(items: Value[], room: number): string {
    if (items.length === 0 && this.isCxl) return '()';
    return `[${this.join(items, room, (item, left) => this.format(item, left))}${items.length === 1 ? ',' : ''}]`;
  }

  private dictionary(entries: [Value, Value][], room: number): string {
    if (this.isCxl && entries.every(([key], i) => key === small(i)))
      return this.list(
        entries.map(([, item]) => item),
        room,
      );
    const text = this.join(
      entries,
      room,
      ([key, item], left) => `${this.asField(key) ?? this.format(key, left)}: ${this.format(item, left)}`,
    );
    return text ? `${this.isCxl ? 'dict' : ''}{ ${text} }` : '{:}';
  }

  private join<T>(items: T[], room: number, format: (item: T, room: number) => string): string {
    let text = '';
    for (const item of items) {
      if (text) text += ', ';
      if (text.length >= room) return `${text}...`;
      text += format(item, room - text.length - 2);
    }
    return text;
  }
}
