import type { Value } from '../engine/core/exports.js';
import { checkpoint } from '../frontend/common/checkpoint.js';
import type { Intrinsic } from './intrinsics.js';
import type { Routine, Target } from './program.js';

export interface LocalBinding {
  kind: 'local';
  slot: number;
  method: Routine;
  /** False for a result that has no default. */
  isAlwaysSet: boolean;
  /** Accesses through this pointer are exempt from the race check. */
  isSequential?: boolean;
  /** Whether a loop takes it through a range of integers. */
  isCounter?: boolean;
}

export type Binding =
  | LocalBinding
  | { kind: 'constant'; value: Value; target?: Target }
  | { kind: 'global'; name: string }
  /** An implied name gives way to a variable that the file stores to, wherever no member of the module follows it. */
  | { kind: 'module'; scope: Scope; isImplied: boolean }
  | { kind: 'intrinsic'; intrinsic: Intrinsic };

/** The names of a block. One that no enclosing scope has is a shared variable of the module. */
export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** The methods and labels defined here, which an import does not replace. */
  readonly ownNames = new Set<string>();
  /** The names that a `const` defines here. */
  readonly ownConstants = new Set<string>();
  /** For a file's scope: the names that it may store to. */
  readonly storedNames = new Set<string>();

  /** `prefix` goes before the names of the module's shared variables. */
  constructor(
    readonly prefix: string,
    readonly parent?: Scope,
  ) {}

  get root(): Scope {
    return this.parent?.root ?? this;
  }

  child(): Scope {
    return new Scope(this.prefix, this);
  }

  find(name: string): Binding | undefined {
    checkpoint();
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  resolve(name: string): Binding {
    return this.find(name) ?? { kind: 'global', name: this.prefix + name };
  }
}
