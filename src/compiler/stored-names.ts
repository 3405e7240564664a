import { blocksOf, type Expression, type Statement } from '../frontend/common/ast.js';
import { checkpoint } from '../frontend/common/checkpoint.js';
import type { Source } from '../frontend/common/source.js';

function rootsOf(target: Expression): string[] {
  if (target.kind === 'apply') return rootsOf(target.callee);
  if (target.kind === 'collection') return target.items.flatMap(rootsOf);
  return target.kind === 'name' ? [target.name] : [];
}

function assignedIn(statement: Statement): string[] {
  checkpoint();
  if (statement.kind === 'assign') return statement.targets.flatMap(rootsOf);
  if (statement.kind === 'update') return rootsOf(statement.target);
  return blocksOf(statement).flat().flatMap(assignedIn);
}

/** The names that a file assigns to or may take the address of, known before it is compiled. */
export function storedNames(source: Source, statements: Statement[]): string[] {
  // In `?f(x)->field`, the address is within what a call yields.
  const addressed = Array.from(source.text.matchAll(/\?[ (]*(\w+)\b(?!\()/g), (match) => match[1]);
  return [...statements.flatMap(assignedIn), ...addressed];
}
