// The weak models order accesses to whole cells. Where one access takes a part of what another takes whole, hardware has
// further rules, and can reorder more.

import { Op, Operator } from '../../../isa/opcodes.js';
import { ListName, SizeFlag } from '../../../isa/protocol.js';
import { Kind } from '../../../isa/values.js';
import { Formatter } from '../../compiler/formatter.js';
import type { Value } from '../../engine/core/exports.js';
import { isSmall, payloadOf, smallOf } from '../../engine/core/values.js';
import type { Machine } from '../../engine/loading/machine.js';
import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import { isStandard } from '../../frontend/common/module-finder.js';
import { locationOf } from '../../frontend/common/source.js';

const OF_COLLECTIONS = [
  Operator.In,
  Operator.Len,
  Operator.Cardinality,
  Operator.Keys,
  Operator.Min,
  Operator.Max,
  Operator.Any,
  Operator.All,
  Operator.Sum,
  Operator.BagSize,
  Operator.ToList,
  Operator.ToSet,
  Operator.Sorted,
];

const COMPARISONS = [Operator.Equal, Operator.NotEqual];

const HINT =
  'The memory model does not cover that, and real hardware can reorder such accesses in further ways. ' +
  'Access the word at one size, or check against the architecture that these accesses need no fence between them.';

export const isAboutSizes = ({ hint }: Diagnostic): boolean => hint === HINT;

interface Access {
  pc: number;
  /** Its `SizeFlag`s. */
  flags: number;
  path: Value[];
}

/** In an order that does not depend on the workers. */
function listedAccesses({ core: { wasm, values } }: Machine): Access[] {
  const records = Array.from({ length: wasm.listLength(ListName.Sizes) }, (_, i) =>
    Number(wasm.listItem(ListName.Sizes, i)),
  );
  return values.sorted(records).map((record) => {
    const [pc, flags, ...path] = values.words(record);
    return { pc: smallOf(pc), flags: smallOf(flags), path };
  });
}

/**
 * What is counted, searched or looped over as soon as it is loaded is a collection, and no word. So is a list that a plain
 * load compares with a constant, as in `await done == [ True, True ]`. `key` is that of the part.
 */
function isCollection({ program: { code } }: Machine, { pc, flags }: Access, key: Value): boolean {
  if (flags & SizeFlag.Write) return false;
  const applies = (at: number, operators: Operator[]): boolean =>
    code[at].op === Op.Nary && operators.includes(code[at].a);
  if (code[pc + 1].op === Op.Iterate || applies(pc + 1, OF_COLLECTIONS)) return true;
  const isPlain = code[pc].op === Op.Load && code[pc].order === undefined;
  return isPlain && isSmall(key) && applies(code[pc + 1].op === Op.Push ? pc + 2 : pc + 1, COMPARISONS);
}

/** Two loads need no order, and two atomic blocks are in order whatever they access. */
const mayBeReordered = (one: Access, other: Access): boolean =>
  ((one.flags | other.flags) & SizeFlag.Write) !== 0 && (one.flags & other.flags & SizeFlag.InBlock) === 0;

function describe({ core: { values }, program }: Machine, whole: Access, part: Access): Diagnostic {
  const formatter = new Formatter(values, program);
  const [wholeCell, partCell] = [whole, part].map(({ path }) => formatter.cell(values.record(Kind.Address, path)));
  const [wholeAt, partAt] = [whole, part].map(({ pc }) => program.code[pc].at);
  const [wholeLine, partLine] = [wholeAt, partAt].map(locationOf).map(({ file, line }) => `${file}:${line}`);
  const message = `accesses of different sizes meet on one word: '${wholeCell}' at ${wholeLine}, and '${partCell}' at ${partLine}`;
  return diagnose('limit', message, isStandard(wholeAt.source.path ?? '') ? partAt : wholeAt, HINT);
}

/**
 * A warning for each variable in which threads access a word both whole and in part, for a search that was not cut short.
 * It casts doubt on a failure as well as on a pass. There is none under `sc`.
 */
export function mixedSizes(machine: Machine, isExempt = (_variable: string): boolean => false): Diagnostic[] {
  const { globals } = machine.program;
  const accesses = listedAccesses(machine).filter(({ path }) => !isExempt(globals[payloadOf(path[0])].name));
  const wholes = new Map<string, Access[]>();
  for (const access of accesses.filter(({ flags }) => flags & SizeFlag.HasParts))
    wholes.set(access.path.join(), [...(wholes.get(access.path.join()) ?? []), access]);
  const warnings = new Map<Value, Diagnostic>();
  for (const part of accesses) {
    const [variable] = part.path;
    for (let length = 1; length < part.path.length && !warnings.has(variable); length++) {
      const whole = wholes
        .get(part.path.slice(0, length).join())
        ?.find((other) => mayBeReordered(other, part) && !isCollection(machine, other, part.path[length]));
      if (whole) warnings.set(variable, describe(machine, whole, part));
    }
  }
  return [...warnings.values()];
}
