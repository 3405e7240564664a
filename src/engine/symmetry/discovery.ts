// Finds a program's identities: a survey proposes them, and conflicts and uneven starts take away those that are none.
import { Op } from '../../../isa/opcodes.js';
import { ListName } from '../../../isa/protocol.js';
import { UNDEFINED } from '../../../isa/values.js';
import type { Instruction } from '../../compiler/program.js';
import type { CoreExports, StateKey, Value } from '../core/exports.js';
import type { Configuration, Machine } from '../loading/machine.js';
import type { Cause, Exclusion, Lessons } from './lessons.js';
import { product } from './orbits.js';
import { variableOf } from './sites.js';
import { groupSites, type Purpose, Sorts } from './sorts.js';
import { Survey } from './survey.js';
import { Tagging } from './tagging.js';

const MAX_STARTS = 64;
const PILOT_MOVES = 200;
const PILOT_MOVES_PER_THREAD = 30;
/** A walk that checks what ended a search is this many times as long. */
const LONG_WALK_FACTOR = 40;

/** What discovery needs of a replayer: states as keys, and back. */
interface StateCodec {
  readonly machine: Machine;
  exactKeyOf(configuration: Configuration): StateKey;
  configurationOf(key: StateKey): Configuration;
  pcOf(context: Value): number;
}

export interface Symmetry {
  /** Undefined if the search renames nothing. */
  tagging?: Tagging;
  brokenBy?: Cause;
}

class Discovery {
  private readonly wasm: CoreExports;

  constructor(
    private readonly codec: StateCodec,
    private readonly starts: Configuration[],
    private readonly survey: Survey,
    private readonly lessons: Lessons,
  ) {
    this.wasm = codec.machine.core.wasm;
  }

  private get machine(): Machine {
    return this.codec.machine;
  }

  perform(predicates: Value[]): Symmetry {
    const { lessons, machine } = this;
    if (lessons.walks === 0 || lessons.doubted) this.walk(predicates);
    for (;;) {
      const sorts = this.sortsFor(machine.isReduced ? 'reduced' : 'unreduced');
      const brokenBy = lessons.exclusions.find((cause) => sorts.breaks.has(cause)) ?? [...sorts.breaks][0];
      const tagging = new Tagging(machine, sorts.renameThreads ? sorts.sorts : [], this.survey.quantifiers);
      if (!sorts.renameThreads) return { brokenBy };
      const keys = this.starts.map((start) => this.addStart(tagging, start));
      const uneven = keys.flatMap((key) => this.unevenness(tagging, key));
      const { merges, exclusions } = tagging.conflicts();
      if (uneven.length + merges.length + exclusions.length === 0) return { tagging, brokenBy };
      lessons.learn({ merges, exclusions: [...uneven, ...exclusions] });
    }
  }

  private sortsFor(purpose: Purpose): Sorts {
    return new Sorts(this.survey, this.lessons, purpose, (site) => this.blame(site));
  }

  private addStart(tagging: Tagging, start: Configuration): StateKey {
    const key = this.codec.exactKeyOf(tagging.apply(start));
    this.wasm.addStart(this.codec.exactKeyOf(start), key);
    return key;
  }

  private walk(predicates: Value[]): void {
    const { lessons, machine, survey, starts } = this;
    const tagging = new Tagging(machine, this.sortsFor('pilot').sorts, survey.quantifiers);
    const moves =
      (PILOT_MOVES + PILOT_MOVES_PER_THREAD * starts[0].bag.length) * (lessons.doubted ? LONG_WALK_FACTOR : 1);
    const list = machine.core.values.internal(predicates);
    for (const start of starts) this.wasm.pilot(this.addStart(tagging, start), list, Math.ceil(moves / starts.length));
    const sorts = groupSites(survey, lessons).length;
    lessons.learn(tagging.conflicts());
    if (groupSites(survey, lessons).length === sorts) lessons.exclusions.push(...(lessons.doubted ?? []));
    lessons.doubted = undefined;
    lessons.walks++;
  }

  /**
   * Any thread must be able to take the place of any other in its class. An exact count needs every renaming to keep
   * the start.
   */
  private unevenness(tagging: Tagging, key: StateKey): Exclusion[] {
    const { wasm, machine } = this;
    const threads = tagging.classes.filter(({ sort }) => sort.namesThreads);
    let uneven = threads.filter(({ first }) => !wasm.isEven(key, first));
    if (
      uneven.length === 0 &&
      !machine.isReduced &&
      product(machine.core.values, wasm.automorphismsOf(key)) !== tagging.order
    )
      uneven = threads;
    return uneven.map(({ sort, first, integers }) => ({
      ...this.blameStart(key, first),
      site: sort.sites[0],
      integer: integers[0],
    }));
  }

  private blameStart(key: StateKey, first: number): Cause {
    const { core, program } = this.machine;
    const { world, bag } = this.codec.configurationOf(key);
    const cells = core.values.cells(world);
    const variable = cells.findIndex((value, kept) => {
      if (!value || core.wasm.erase(value) === value) return false;
      const alone = core.values.world(cells.map((other, i) => (i === kept ? other : UNDEFINED)));
      return !core.wasm.isEven(this.codec.exactKeyOf({ world: alone, bag: [] }), first);
    });
    if (variable >= 0) return this.blameVariable(variable);
    const methods = bag.map((context) => this.codec.pcOf(context));
    const isSpawn = ({ op }: Instruction): boolean => op === Op.Spawn;
    const startsSeveral = ({ callee }: Instruction): boolean => methods.filter((pc) => pc === callee?.start).length > 1;
    const pc = program.code.findIndex((instruction) => isSpawn(instruction) && startsSeveral(instruction));
    return { pc: pc < 0 ? program.code.findIndex(isSpawn) : pc, message: 'the threads do not start alike' };
  }

  private blameVariable(variable: number): Cause {
    const { code, main, globals } = this.machine.program;
    const stores = ({ op, global }: Instruction): boolean => op === Op.Store && global === variable;
    const pc = code.findLastIndex((instruction) => stores(instruction) && instruction.method === main);
    return {
      pc: pc < 0 ? Math.max(code.findIndex(stores), 0) : pc,
      message: `'${globals[variable].name}' does not start alike for all threads`,
    };
  }

  private blame(site: string): Cause {
    const pc = this.survey.quantifiers.find((quantifier) => quantifier.site === site)?.pushes[0];
    return pc === undefined
      ? this.blameVariable(variableOf(site) ?? 0)
      : { pc, message: 'a range leaves out some threads' };
  }
}

function listStarts(codec: StateCodec): Configuration[] {
  const { core, initial } = codec.machine;
  const { wasm } = core;
  if (!wasm.listStarts(codec.exactKeyOf(initial), MAX_STARTS)) return [];
  return Array.from({ length: wasm.listLength(ListName.Results) }, (_, i) =>
    codec.configurationOf(wasm.listItem(ListName.Results, i)),
  );
}

/** Call just before the search, once its settings are made. It leaves the identities that it finds in the core. */
export function discoverSymmetry(codec: StateCodec, predicates: Value[], lessons: Lessons): Symmetry {
  const starts = listStarts(codec);
  const survey = new Survey(codec.machine, starts);
  return survey.threadSites.length === 0 ? {} : new Discovery(codec, starts, survey, lessons).perform(predicates);
}
