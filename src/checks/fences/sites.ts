// The places of a program where a barrier can be changed or added, and its sources with any choice of them.

import { Op, Trait } from '../../../isa/opcodes.js';
import { parserFor } from '../../compiler/compile.js';
import { linkedCode } from '../../compiler/linked-code.js';
import { type Instruction, loadsConstant, type Program } from '../../compiler/program.js';
import { hasWindow } from '../../engine/loading/memory-models.js';
import { isInterlock, mayRace } from '../../engine/loading/traits.js';
import { Usage } from '../../engine/loading/usage.js';
import type { Statement } from '../../frontend/common/ast.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import type { Source, Span } from '../../frontend/common/source.js';
import { type Edit, EditedText, Tokens } from './edits.js';
import { enabledCode } from './flow.js';
import { type Extent, findGaps, type Gap } from './gaps.js';
import { Imports } from './imports.js';
import * as spell from './spelling.js';
import { costOf, ladderFor, ordersNothing, type Strength, statedStrength, type WeakModel } from './strengths.js';

/** More than the orders of any program come to, so that a fence is added only where no order will do. */
const NEW_FENCE_COST = 1000;
/** An order goes on the flag that guards the data, if that will do. */
const DATA_COST = 10;

/** A strength for each site. One that is missing is relaxed. */
export type Choice = ReadonlyMap<Site, Strength>;

export const strengthAt = (choice: Choice, site: Site): Strength => choice.get(site) ?? 'relaxed';

export interface Site {
  op: Op;
  /** The instruction, or for a new fence one that runs next to it. */
  pc: number;
  at: Span;
  /** For a new fence: the side of the statement at `at` on which it goes. */
  side?: Gap['side'];
  ladder: Strength[];
  /** The strength in the source, or relaxed if that orders nothing under the model. */
  given: Strength;
  /** A plain access that can race. An order would exempt it, which hides a race and mends nothing. */
  isData?: boolean;
  edits(choice: Choice, name: spell.Namer): Edit[];
}

export const siteCost = ({ op, side, isData }: Site, strength: Strength): number =>
  costOf(op, strength) + (strength === 'relaxed' ? 0 : side ? NEW_FENCE_COST : isData ? DATA_COST : 0);

const isWithin = ({ at }: Instruction, [start, end]: Extent): boolean => at.start >= start && at.end <= end;

export class EditableFile {
  readonly sites: Site[] = [];
  /** About barriers that stay as they are, because their call cannot be given another order. */
  readonly warnings: Diagnostic[] = [];
  private readonly tokens: Tokens;
  private readonly statements: Statement[];
  private readonly code: Instruction[];
  /** The addresses of its instructions that a thread can come to run. */
  private readonly live: number[];
  /** The addresses before which no fence may be put. */
  private readonly linked: Set<number>;

  constructor(
    readonly source: Source,
    private readonly program: Program,
    private readonly memory: WeakModel,
  ) {
    this.statements = parserFor(program.dialect, source).program();
    this.tokens = new Tokens(source, program.dialect, this.statements);
    this.code = program.code.filter(({ at }) => at.source === source);
    this.linked = hasWindow(memory) ? linkedCode(program) : new Set();
    const used = new Set(new Usage(program).instructions);
    const enabled = enabledCode(program);
    this.live = program.code.flatMap((one, pc) =>
      one.at.source === source && used.has(one) && enabled.has(pc) && one.method !== program.main ? pc : [],
    );
    // A service's text is a promise, and its code is made from that.
    if (this.statements[0]?.kind === 'service') return;
    for (const pc of this.live) this.addAccess(pc);
    for (const gap of findGaps(this.tokens, this.statements)) this.addGap(gap);
    this.sites.sort((a, b) => a.at.start - b.at.start || a.pc - b.pc);
  }

  rewrite(choice: Choice): EditedText {
    const imports = new Imports(this.tokens, this.statements, this.code, this.program);
    const edits = this.sites.flatMap((site) => site.edits(choice, imports.name));
    return new EditedText(this.source, [...edits, ...imports.edits()]);
  }

  /** A site's line in the rewritten text. */
  lineOf(site: Site, choice: Choice): string {
    const [fence] = site.side ? site.edits(choice, (method) => method) : [];
    const start = site.at.start;
    return this.rewrite(choice).lineOf(
      fence ?? { start, rank: Number.MAX_SAFE_INTEGER - this.source.text.length + 1, text: '' },
    );
  }

  /** Whether other threads can see an instruction, or something that it calls. */
  private isShared(instruction: Instruction): boolean {
    const { op, callee } = instruction;
    if (op === Op.Load) return !loadsConstant(this.program, instruction);
    return op === Op.Apply ? callee !== undefined : [Op.Store, Op.Del, Op.Print].includes(op) || isInterlock(op);
  }

  private siteAt(pc: number, edits: Site['edits']): Site {
    const instruction = this.program.code[pc];
    const { op, at } = instruction;
    const given = ordersNothing(instruction, this.memory) ? 'relaxed' : statedStrength(instruction);
    // RISC-V orders a load or a store with a fence.
    const staysPlain = this.memory === 'riscv' && this.linked.has(pc) && !isInterlock(op) && given === 'relaxed';
    const isData = this.program.dialect === 'harmony' && mayRace(instruction, this.program);
    const site = { op, pc, at, ladder: staysPlain ? [given] : ladderFor(op, this.memory), given, isData, edits };
    if (site.ladder.length > 1 && (op === Op.Fence || this.isShared(instruction) || given !== 'relaxed'))
      this.sites.push(site);
    return site;
  }

  private addAccess(pc: number): void {
    checkpoint();
    const { tokens, program } = this;
    const instruction = program.code[pc];
    const { op, at, subject, order } = instruction;
    // `handler(x)` names a call, and no cell that could be acquired.
    if (!subject || op === Op.Del || instruction.traits & Trait.Calls) return;
    const isCall = order !== undefined || (op !== Op.Load && op !== Op.Store);
    const partner = isCall
      ? undefined
      : this.live.find((other) => other !== pc && program.code[other].subject === subject);
    if (partner !== undefined) {
      if (op === Op.Store) this.addUpdate(partner, pc, subject);
      return;
    }
    // A call that is a statement pushes a result and drops it.
    const drop = program.code[pc + 2];
    const isStatement = drop?.op === Op.Pop && [at.start, tokens.before(at.start)?.start].includes(drop.at.start);
    const spelling = isCall
      ? spell.call(tokens, instruction, isStatement ? drop.at : undefined)
      : op === Op.Load
        ? spell.plainLoad(tokens, subject)
        : spell.plainStore(tokens, at);
    if (spelling) {
      const site: Site = this.siteAt(pc, (choice, name) =>
        strengthAt(choice, site) === site.given ? [] : spelling(strengthAt(choice, site), name),
      );
    } else if (isCall && !ordersNothing(instruction, this.memory)) {
      const hint = 'Call it by name, with each argument written out in brackets, and no index after them.';
      this.warnings.push(diagnose('limit', 'no weaker order is tried for this barrier', at, hint));
    }
  }

  private addUpdate(loadPc: number, storePc: number, cell: Span): void {
    const { code } = this.program;
    const spelling = spell.update(this.tokens, code[storePc].at);
    // Naming the cell twice would repeat whatever it takes to find it.
    const finds = (pc: number): boolean =>
      pc < loadPc &&
      isWithin(code[pc], [cell.start, cell.end]) &&
      ([Op.Load, Op.Apply, Op.Choose].includes(code[pc].op) || isInterlock(code[pc].op));
    if (!spelling || this.live.some(finds)) return;
    const load = this.siteAt(loadPc, () => []);
    const store: Site = this.siteAt(storePc, (choice, name) => {
      const [acquires, releases] = [load, store].map((site) => strengthAt(choice, site) !== 'relaxed');
      return acquires || releases ? spelling(acquires, releases, name) : [];
    });
    if (!this.sites.includes(store)) load.edits = store.edits;
  }

  private addGap({ earlier, later, offset, side, write }: Gap): void {
    checkpoint();
    const { code } = this.program;
    const [before, after] = [earlier, later].map((extent) =>
      this.live.filter((pc) => extent && isWithin(code[pc], extent)),
    );
    // After a statement that no other thread can see, a fence does what it would do before it.
    if (earlier ? !before.some((one) => this.isShared(code[one])) : after.length === 0) return;
    // A loop or a branch need not end with its last instruction, but all of its paths meet after that.
    const pc = after[0] ?? before[before.length - 1] + 1;
    if (this.linked.has(pc) && (!earlier || this.linked.has(before[before.length - 1]))) return;
    const site: Site = {
      op: Op.Fence,
      pc,
      at: { source: this.source, start: offset, end: offset },
      side,
      ladder: ladderFor(Op.Fence, this.memory),
      given: 'relaxed',
      edits: (choice, name) => {
        const strength = strengthAt(choice, site);
        return strength === 'relaxed'
          ? []
          : [write(`${name('fence')}(${strength === 'seq_cst' ? '' : `.${strength}`})`)];
      },
    };
    this.sites.push(site);
  }
}
