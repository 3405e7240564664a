// Lets a rewritten file call the methods of `atomics` that it did not call before.

import { Op } from '../../../isa/opcodes.js';
import { INTRINSIC_MODULES } from '../../compiler/intrinsics.js';
import type { Instruction, Program } from '../../compiler/program.js';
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
    private readonly program: Program,
  ) {
    const firstMethod = statements.findIndex(({ kind }) => kind === 'def');
    const leading = firstMethod < 0 ? statements : statements.slice(0, firstMethod);
    this.present = importsOf(leading).filter(({ module }) => module.name === MODULE);
  }

  name = (method: string): string => {
    const isPlain = !this.hasOtherMeaning(method) && (this.brings(method) || !this.bringsModule);
    const taken = this.obstacleTo(method, isPlain);
    if (taken) {
      const at = this.tokens.all.find(({ text }) => text === taken);
      const message = `a barrier needs the module ${MODULE}, but the program has its own '${taken}'`;
      throw new InputError('name', message, at, 'Give yours another name.');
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

  /** A name of the program's that stands in the way. CXL has one namespace, and its import brings all of a module. */
  private obstacleTo(method: string, isPlain: boolean): string | undefined {
    const isVariable = (wanted: string): boolean => this.program.globals.some(({ name }) => name === wanted);
    if (this.tokens.dialect !== 'cxl') return !isPlain && this.isDeclared(MODULE) ? MODULE : undefined;
    return isPlain ? INTRINSIC_MODULES.get(MODULE)?.find(({ name }) => isVariable(name))?.name : method;
  }

  /** In any file, since an `import *` would pass a new import on. */
  private isDeclared(wanted: string): boolean {
    const { globals, targets, constantNames } = this.program;
    return constantNames.has(wanted) || [...globals, ...targets].some(({ name }) => name.split('.').at(-1) === wanted);
  }

  /** Whether the name occurs other than in an import of `atomics` or a call of it. */
  private hasOtherMeaning(method: string): boolean {
    if (this.isDeclared(method)) return true;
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
