// The expressions of the generated programs, read from their text. A tree is [kind, ...parts].

const TOKEN = /\d+|\.\.|dict\{|\.?\w+|[=!<>]=|\S/g;
const LEVELS = [['or'], ['and'], ['==', '!=', '<', '<=', '>', '>=', 'in'], ['|', '&', '+', '-'], ['*', '%']];
const PREFIXES = { not: 'not', '-': 'negate', '?': 'address', '!': 'target' };

class Parser {
  constructor(text) {
    this.text = text;
    this.tokens = text.match(TOKEN);
  }

  accept(token) {
    return this.tokens[0] === token && this.tokens.shift();
  }

  expect(token) {
    if (this.tokens.shift() !== token) throw new Error(`expected ${token} in: ${this.text}`);
  }

  expression(level = 0) {
    if (level === LEVELS.length) return this.operand();
    let tree = this.expression(level + 1);
    while (LEVELS[level].includes(this.tokens[0]))
      tree = ['binary', this.tokens.shift(), tree, this.expression(level + 1)];
    return tree;
  }

  operand() {
    if (Object.hasOwn(PREFIXES, this.tokens[0])) return [PREFIXES[this.tokens.shift()], this.operand()];
    let tree = this.primary(this.tokens.shift());
    for (;;) {
      if (/^\.\w/.test(this.tokens[0])) tree = ['index', tree, ['value', this.tokens.shift()]];
      else if (this.accept('[')) tree = ['index', tree, this.group(']')];
      else return tree;
    }
  }

  primary(token) {
    if (/^\d/.test(token)) return ['value', Number(token)];
    if (token.startsWith('.')) return ['value', token];
    if (token === '(') return this.group(')');
    if (token === '[') return this.collection('list', ']');
    if (token === '{') return this.collection('set', '}');
    if (token === 'dict{') return this.collection('dictionary', '}');
    return this.accept('(') ? ['call', token, ...this.collection('list', ')').slice(1)] : ['name', token];
  }

  group(closer) {
    const tree = this.collection('list', closer);
    return tree.length === 2 ? tree[1] : tree;
  }

  collection(kind, closer) {
    const items = [];
    while (!this.accept(closer)) {
      let item = this.expression();
      if (this.accept(':')) item = ['list', item, this.expression()];
      if (this.accept('..')) return ['range', item, this.group(closer)];
      if (this.accept('for')) return ['comprehension', kind, item, ...this.clauses(closer)];
      items.push(item);
      this.accept(',');
    }
    return [kind, ...items];
  }

  clauses(closer) {
    const variable = this.tokens.shift();
    this.expect('in');
    const clauses = [variable, this.expression(), this.accept('where') ? this.expression() : ['value', true]];
    this.expect(closer);
    return clauses;
  }
}

const trees = new Map();

export function parse(text) {
  if (!trees.has(text)) {
    const parser = new Parser(text);
    trees.set(text, parser.expression());
    parser.expect(undefined);
  }
  return trees.get(text);
}

export const namesIn = (text) => text.match(/(?<![.\w])[a-zA-Z]\w*/g) ?? [];
