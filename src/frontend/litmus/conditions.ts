// The propositions of `filter`, `exists`, `forall` and `observed`: how they are read, and when they hold.

import { MAX_NESTING } from '../common/token-stream.js';
import type { InitialState } from './initial-state.js';
import type { Scanner } from './scanner.js';
import { type Content, cellsOf, type LitmusTest, type LocationName, type Mention, type Proposition } from './test.js';
import { truncate, typeOf } from './types.js';

export type FinalState = Map<LocationName, Content>;

const END_OF_STATE = /and\b|<<|$/y;

const not = (operand: Proposition): Proposition => ({ kind: 'not', operand });

/** `mentions` gets the location that is compared. */
function parseComparison(scanner: Scanner, state: InitialState, mentions: Mention[]): Proposition {
  const left = state.mention();
  mentions.push(left);
  const [relation] = scanner.expect(/==?|!=|<>/y, "'='");
  if (scanner.peek(/\[|P?\d+\s*:/y)) scanner.refuse('a location can be compared only with a number or an address');
  const values = state.arrays.has(left.location) ? state.values(left.location) : [state.value()];
  const equality: Proposition = {
    kind: 'and',
    operands: cellsOf(state, left.location).map((location, i) => ({
      kind: 'equals',
      location,
      content: values[i].content(),
    })),
  };
  return relation.startsWith('=') ? equality : not(equality);
}

/** From loosest to tightest: `\/`, `/\`, `=>`, `~`. Implication groups to the right. */
export function parseProposition(scanner: Scanner, state: InitialState, mentions: Mention[]): Proposition {
  function joined(operator: RegExp, operand: () => Proposition): Proposition[] {
    const operands = [operand()];
    while (scanner.take(operator)) operands.push(operand());
    return operands;
  }

  function disjunction(depth: number): Proposition {
    if (depth > MAX_NESTING) scanner.refuse(`the condition is nested more than ${MAX_NESTING} levels deep`);
    const implication = (): Proposition => ({
      kind: 'or',
      operands: joined(/=>/y, () => negation(depth)).map((one, i, all) => (i < all.length - 1 ? not(one) : one)),
    });
    return { kind: 'or', operands: joined(/\\\//y, () => ({ kind: 'and', operands: joined(/\/\\/y, implication) })) };
  }

  function negation(depth: number): Proposition {
    let isNegated = false;
    while (scanner.take(/not\b|~/y)) isNegated = !isNegated;
    return isNegated ? not(atom(depth)) : atom(depth);
  }

  function atom(depth: number): Proposition {
    const constant = scanner.take(/(?:true|false)\b/y);
    if (constant) return { kind: 'constant', truth: constant[0] === 'true' };
    if (scanner.take(/\(/y)) {
      const inner = disjunction(depth + 1);
      scanner.expect(/\)/y, "')'");
      return inner;
    }
    return parseComparison(scanner, state, mentions);
  }

  return disjunction(0);
}

/** After `observed`: states such as `x=1; y=0;`, with `and` between them. The condition is that one of them is reached. */
export function parseObservations(
  scanner: Scanner,
  state: InitialState,
  mentions: Mention[],
): Pick<LitmusTest, 'condition' | 'conditionText'> {
  const [states, texts]: [Proposition[], string[]] = [[], []];
  do {
    const [operands, parts]: [Proposition[], string[]] = [[], []];
    while (!scanner.peek(END_OF_STATE)) {
      const start = scanner.offset;
      operands.push(parseComparison(scanner, state, mentions));
      parts.push(scanner.textSince(start));
      if (!scanner.peek(END_OF_STATE)) scanner.expect(/;/y, "';'");
    }
    states.push({ kind: 'and', operands });
    texts.push(parts.join(' /\\ ') || 'true');
  } while (scanner.take(/and\b/y));
  return { condition: { kind: 'or', operands: states }, conditionText: `(${texts.join(' \\/ ')})` };
}

/** Bits are compared, as many as the location's type has, so an `int` that is -1 also equals 4294967295. */
export function holds(proposition: Proposition, state: FinalState, test: LitmusTest): boolean {
  switch (proposition.kind) {
    case 'constant':
      return proposition.truth;
    case 'equals': {
      const { bits } = typeOf(test, proposition.location);
      return truncate(state.get(proposition.location) ?? 0n, bits) === truncate(proposition.content, bits);
    }
    case 'not':
      return !holds(proposition.operand, state, test);
    case 'and':
      return proposition.operands.every((operand) => holds(operand, state, test));
    case 'or':
      return proposition.operands.some((operand) => holds(operand, state, test));
  }
}
