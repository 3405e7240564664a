import { Manner, Setting } from '../../isa/protocol.js';
import type { Value } from '../engine/core/exports.js';
import type { Machine } from '../engine/loading/machine.js';
import type { Search } from '../engine/search/search.js';
import { discoverSymmetry } from '../engine/symmetry/discovery.js';
import { type Cause, type Lessons, SymmetryBroken } from '../engine/symmetry/lessons.js';
import { type Counts, countOrbits } from '../engine/symmetry/orbits.js';
import type { Tagging } from '../engine/symmetry/tagging.js';
import { sourceLineOf } from '../trace/inspector.js';
import { Replayer } from '../trace/replayer.js';
import type { CheckResult } from './result.js';

export class SymmetricSearch {
  tagging?: Tagging;
  /** Replays steps as the search took them, with its identities. */
  follower: Replayer;
  private brokenBy?: Cause;
  private counts?: Counts;

  constructor(
    private readonly replayer: Replayer,
    private readonly search: Search,
    private readonly lessons: Lessons,
  ) {
    this.follower = replayer;
  }

  private get machine(): Machine {
    return this.replayer.machine;
  }

  /** `predicates` are those that the checks will evaluate. `manner` is the search's. */
  async explore(predicates: Value[], manner: number): Promise<void> {
    const { machine, search } = this;
    const { wasm } = machine.core;
    if (machine.seeksSymmetry)
      ({ tagging: this.tagging, brokenBy: this.brokenBy } = discoverSymmetry(this.replayer, predicates, this.lessons));
    const { tagging } = this;
    if (tagging) {
      this.follower = new Replayer(machine, tagging);
      wasm.configure(Setting.SearchManner, manner | Manner.PushesIdentities);
      wasm.configure(Setting.WeighsOrbits, Number(!machine.isReduced));
    }
    await search.explore(machine.initial);
    if (!tagging || machine.isReduced || search.hasTooManyStates || search.hasConflicts) return;
    await search.weighFrontier();
    this.counts = countOrbits(machine.core, tagging.order);
  }

  /** Call before anything that was found is believed. */
  confirm(): void {
    if (!this.tagging || !this.search.hasConflicts) return;
    this.lessons.learnFromSearch(this.tagging.conflicts());
    throw new SymmetryBroken();
  }

  summary(): Pick<CheckResult, 'states' | 'transitions' | 'exactStates' | 'symmetric' | 'symmetryBrokenBy'> {
    const { machine, search, brokenBy } = this;
    const { states, transitions } = this.counts ?? search;
    // A number would round a large count, even of a search that a failure has ended.
    const isExact = !machine.isReduced && (search.isComplete || states > Number.MAX_SAFE_INTEGER);
    return {
      states: Math.min(Number(states), Number.MAX_VALUE),
      transitions: Math.min(Number(transitions), Number.MAX_VALUE),
      ...(isExact && { exactStates: `${states}` }),
      symmetric: this.tagging !== undefined,
      ...(brokenBy && {
        symmetryBrokenBy: { message: brokenBy.message, ...sourceLineOf(machine.program.code[brokenBy.pc].at) },
      }),
    };
  }
}
