// The propositions of `filter`, `exists` and `forall`: how they are read, and when they hold.

import { MAX_NESTING } from '../common/token-stream.js';
import type { Scanner } from './scanner.js';
import type { Content, LitmusTest, LocationName, Proposition } from './test.js';
import { truncate, typeOf } from './types.js';

export type FinalState = Map<LocationName, Content>;

const not = (operand: Proposition): Proposition => ({ kind: 'not', operand });

/** From loosest to tightest: `\/`, `/\`, `=>`, `~`. Implication groups to the right. */
export function parseProposition(scanner: Scanner, location: () => LocationName): Proposition {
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
    const left = location();
    const [relation] = scanner.expect(/==?|!=|<>/y, "'='");
    if (scanner.peek(/\[|P?\d+\s*:/y)) scanner.refuse('a location can be compared only with a number or an address');
    const content = scanner.take(/[A-Za-z_]\w*/y)?.[0] ?? scanner.integer();
    const equality: Proposition = { kind: 'equals', location: left, content };
    return relation.startsWith('=') ? equality : not(equality);
  }

  return disjunction(0);
}

export function locationsIn(proposition?: Proposition): LocationName[] {
  if (!proposition || proposition.kind === 'constant') return [];
  if (proposition.kind === 'equals') return [proposition.location];
  return proposition.kind === 'not' ? locationsIn(proposition.operand) : proposition.operands.flatMap(locationsIn);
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
