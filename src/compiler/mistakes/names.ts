// Constants that are defined twice, and members that a module never defines.

import { type Name, namesIn, type Pattern } from '../../frontend/common/ast.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { type Diagnostic, diagnose, didYouMean } from '../../frontend/common/diagnostic.js';
import type { Span } from '../../frontend/common/source.js';
import type { Program } from '../program.js';
import type { Binding, Scope } from '../scope.js';

interface MemberUse {
  module: Scope;
  member: Name;
  /** Whether the module's own code names the variable. */
  isKnown: boolean;
}

const isConstant = (binding?: Binding): boolean => binding?.kind === 'constant' || binding?.kind === 'intrinsic';

/** Harmony refuses these programs. CXL's modules share one namespace, in which a file may redefine another's names. */
export class NameChecks {
  /** Each constant so far, after the name of its file. */
  private readonly constants = new Set<string>();
  private readonly found: Diagnostic[] = [];
  /** The first use of each shared variable through its module's name. */
  private readonly memberUses = new Map<string, MemberUse>();

  constructor(private readonly program: Program) {}

  /** Call before a `const` binds its names. */
  checkConstants(pattern: Pattern, scope: Scope): void {
    const earlier = new Set<string>();
    for (const { name, at } of namesIn(pattern)) {
      const key = `${at.source.name} ${name}`;
      const isRival = this.program.dialect === 'harmony' || this.constants.has(key);
      if (name !== '_' && (earlier.has(name) || (isRival && isConstant(scope.find(name))))) this.redefinition(name, at);
      earlier.add(name);
      this.constants.add(key);
    }
  }

  /** Call before an import binds a name. */
  checkImport(name: string, at: Span, scope: Scope): void {
    if (this.program.dialect === 'harmony' && scope.ownConstants.delete(name)) this.redefinition(name, at);
  }

  /** Call when `module.member` is neither a constant nor a method, before any code for it is emitted. */
  noteVariableMember(module: Scope, member: Name): void {
    const variable = module.prefix + member.name;
    if (this.memberUses.has(variable)) return;
    const isKnown = this.program.globals.some(({ name }) => name === variable);
    this.memberUses.set(variable, { module, member, isKnown });
  }

  /** Whether `warnings` answers for a shared variable. */
  covers(variable: string): boolean {
    return this.memberUses.has(variable);
  }

  /** Call when the whole program is compiled. */
  warnings(): Diagnostic[] {
    const undefinedMembers = [...this.memberUses].flatMap(([variable, use]) => this.checkMember(variable, use) ?? []);
    return this.program.dialect === 'harmony' ? [...this.found, ...undefinedMembers] : this.found;
  }

  private redefinition(name: string, at: Span): void {
    const message = `'${name}' is already defined, and this definition hides the other`;
    this.found.push(diagnose('name', message, at, 'Remove or rename one of the two.'));
  }

  private checkMember(variable: string, { module, member, isKnown }: MemberUse): Diagnostic | undefined {
    checkpoint();
    const global = this.program.globals.find(({ name }) => name === variable);
    if (isKnown && global?.isAssigned) return undefined;
    const hint = global?.hint ?? didYouMean(member.name, [...module.bindings.keys(), ...module.storedNames]);
    if (global) global.hint = hint;
    const message = `the module '${module.prefix.slice(0, -1)}' never defines '${member.name}'`;
    return diagnose('name', message, member.at, hint);
  }
}
