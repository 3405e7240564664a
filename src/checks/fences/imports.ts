// Lets a rewritten file call the methods of `atomics` that it did not call before.

import { Op } from '../../../isa/opcodes.js';
import type { Instruction } from '../../compiler/program.js';
import type { Statement, StatementOf } from '../../frontend/common/ast.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { closing, type Edit, opening, type Tokens } from './edits.js';

const MODULE = 'atomics';

const importsOf = (statements: Statement[]): StatementOf<'import'>[] =>
  statements.filter((statement) => statement.kind === 'import');

/** The names that one rewriting of a file uses. */
export class Imports {
  private readonly used = new Set<string>();
  private readonly present: StatementOf<'import'>[];

  /** `code` is the file's. */
  constructor(
    private readonly tokens: Tokens,
    private readonly statements: Statement[],
    private readonly code: Instruction[],
  ) {
    const firstMethod = statements.findIndex(({ kind }) => kind === 'def');
    const leading = firstMethod < 0 ? statements : statements.slice(0, firstMethod);
    this.present = importsOf(leading).filter(({ module }) => module.name === MODULE);
  }

  name = (method: string): string => {
    const isPlain = !this.hasOtherMeaning(method) && (this.brings(method) || !this.bringsModule);
    if (!isPlain && this.tokens.dialect === 'cxl') {
      const at = this.tokens.all.find(({ text }) => text === method);
      throw new InputError('name', `a barrier needs the name '${method}', which this file uses`, at, 'Rename yours.');
    }
    this.used.add(isPlain ? method : MODULE);
    return isPlain ? method : `${MODULE}.${method}`;
  };

  edits(): Edit[] {
    const missing = [...this.used].filter((name) => name !== MODULE && !this.brings(name)).sort();
    const lines = this.used.has(MODULE) && !this.bringsModule ? [`import ${MODULE}`] : [];
    const last = this.present.flatMap(({ names }) => (Array.isArray(names) ? names : [])).at(-1);
    if (missing.length > 0 && last) {
      const { end } = last.at;
      return [closing(end, end, `, ${missing.join(', ')}`, 0), ...this.newLines(lines)];
    }
    const line = this.tokens.dialect === 'cxl' ? `import ${MODULE};` : `from ${MODULE} import ${missing.join(', ')}`;
    return this.newLines(missing.length > 0 ? [...lines, line] : lines);
  }

  private get bringsModule(): boolean {
    return this.present.some(({ names }) => names === undefined);
  }

  private brings(method: string): boolean {
    return this.present.some(({ names }) => names === '*' || names?.some(({ name }) => name === method));
  }

  /** Whether the name occurs other than in an import of `atomics` or a call of it. */
  private hasOtherMeaning(method: string): boolean {
    const imported = importsOf(this.statements).flatMap(({ module, names }) =>
      module.name === MODULE && Array.isArray(names) ? names : [],
    );
    const calls = this.code.filter(isCallOfAtomics);
    const known = new Set([...imported, ...calls].map(({ at }) => at.start));
    return this.tokens.all.some(({ kind, text, start }) => kind === 'name' && text === method && !known.has(start));
  }

  /** They go before the first statement, and before its comment unless that is the file's. */
  private newLines(lines: string[]): Edit[] {
    if (lines.length === 0) return [];
    const { tokens } = this;
    const start = tokens.lineStart(tokens.all[0].start);
    const comment = /(?<=\n\n)(?:#.*\n)+$/.exec(tokens.source.text.slice(0, start));
    const offset = comment?.index ?? start;
    const text = lines.map((line) => `${line}\n`).join('') + (this.statements[0].kind === 'import' ? '' : '\n');
    return [opening(offset, offset, text, Number.MAX_SAFE_INTEGER / 2)];
  }
}

const isCallOfAtomics = ({ op, order }: Instruction): boolean => op === Op.Fence || order !== undefined;
