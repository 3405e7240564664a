// Assignments that change only a method's own copy of a value, which nothing then reads.

import { Op } from '../../../isa/opcodes.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { type Span, textOf } from '../../frontend/common/source.js';
import type { Generator } from '../generator.js';
import type { LocalVariable, Routine } from '../program.js';
import type { Reference } from '../references.js';
import type { Scope } from '../scope.js';

interface Store {
  method: Routine;
  slot: number;
  name: string;
  at: Span;
  /** Where the code of its statement starts, or for a `var` where that ends. */
  pc: number;
}

export class CopyChecks {
  private readonly toParameters: Store[] = [];
  private readonly declarations: (Store & { variable: LocalVariable; shared: string })[] = [];

  constructor(private readonly generator: Generator) {}

  /** Call before the store is emitted. */
  noteStore({ binding, root, at }: Reference): void {
    const { method, here } = this.generator;
    const name = textOf(root.at);
    if (binding?.kind === 'local' && method.parameters[binding.slot - 1] === name)
      this.toParameters.push({ method, slot: binding.slot, name, at, pc: here });
  }

  /** Call after a `var` has bound its names. */
  noteDeclaration(variables: LocalVariable[], at: Span, scope: Scope): void {
    const { method, here } = this.generator;
    for (const variable of variables) {
      const { name, slot } = variable;
      this.declarations.push({ method, slot, name, at, pc: here, variable, shared: scope.prefix + name });
    }
  }

  /** Call when the whole program is compiled. */
  check(reachable: Set<Routine>): void {
    const { program, warnings, isCxl } = this.generator;
    const matters = ({ method, at }: Store): boolean => reachable.has(method) && warnings.isUsers(at);
    for (const store of this.toParameters.filter(matters)) {
      checkpoint();
      const { name, method, slot, at } = store;
      const done = program.code.findIndex(({ op, a }, pc) => pc >= store.pc && op === Op.StoreVar && a === slot);
      if (this.isRead(store, this.earliestAfter(method, done), method.end)) continue;
      const [address, cell] = isCxl ? ['&(x)', `^${name}`] : ['?x', `!${name}`];
      const hint = `Arguments are copied. To change the caller's variable, pass '${address}' and write '${cell}' here.`;
      warnings.add(`this changes only the copy of '${name}' that '${method.name}' was given`, at, hint);
    }
    for (const store of this.declarations.filter(matters)) {
      checkpoint();
      const { name, at, variable, shared } = store;
      const hides = program.globals.some((global) => global.name === shared && global.isAssigned);
      if (!hides || this.isRead(store, store.pc, variable.end)) continue;
      const hint = `To change the shared '${name}', leave out 'var'.`;
      warnings.add(`this makes a local '${name}', which hides the shared one and is never read`, at, hint);
    }
  }

  private isRead({ method, slot }: Store, start: number, end: number): boolean {
    const code = this.generator.program.code.slice(start, end);
    return code.some((one) => one.op === Op.PushVar && one.a === slot && one.method === method);
  }

  /** The first address that loops can lead back to from `pc`. */
  private earliestAfter(method: Routine, pc: number): number {
    const { code } = this.generator.program;
    let earliest = pc;
    for (let from = method.end - 1; from >= earliest; from--)
      if (code[from].op === Op.Jump || code[from].op === Op.JumpCond) earliest = Math.min(earliest, code[from].a);
    return earliest;
  }
}
