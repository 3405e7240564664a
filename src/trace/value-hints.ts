// Failures that come from using a value as Python would, or from giving `synch` the wrong kind of thing.

import { Fault } from '../../isa/faults.js';
import { isLitmusFile } from '../frontend/common/file-names.js';
import { isOwn } from '../frontend/common/module-finder.js';
import { textOf } from '../frontend/common/source.js';
import type { Inspector } from './inspector.js';
import type { Failure } from './replayer.js';

const TYPE_FAULTS = [Fault.WrongTypes, Fault.NotBoolean, Fault.NotOrdered, Fault.NotIterable, Fault.NotIndexable];

/** In each, `@` stands for the method. */
const SYNCH_USES: [methods: string[], advice: string][] = [
  [['acquire', 'release'], "'@' takes the address of a Lock(). A Semaphore has 'P' and 'V'."],
  [['P', 'V'], "'@' takes the address of a Semaphore(units). A Lock has 'acquire' and 'release'."],
  [['wait'], "Write 'wait(?condition, ?lock)', with a Condition() first and a Lock() second."],
  [['notify', 'notify_all'], "'@' takes the address of a Condition()."],
];

function synchHint(fault: Fault, method: string): string | undefined {
  if (fault === Fault.AssertionFailed && method === 'release')
    return "Each 'release' needs an 'acquire' before it. So does each 'wait', which frees the lock whoever holds it, as does assigning Lock() again.";
  if (!TYPE_FAULTS.includes(fault)) return undefined;
  return SYNCH_USES.find(([methods]) => methods.includes(method))?.[1].replace('@', method);
}

export function valueHint({ program, formatter }: Inspector, { fault, operands, pc }: Failure): string | undefined {
  const { at, method } = program.code[pc];
  const isCxl = program.dialect === 'cxl';
  const [first = '', second = ''] = operands.map((operand) => (operand ? formatter.format(operand) : ''));
  const isInteger = /^-?\d+$/.test(first);
  if (fault === Fault.NotIndexable && first.startsWith('?') && second.startsWith('"'))
    return `To reach a field through an address p, write 'p->${second.slice(1, -1)}'.`;
  if (fault === Fault.NoSuchKey && first.startsWith('[') && /^-\d+$/.test(second))
    return `Indices do not count from the end. Write 'len(s) - ${second.slice(1)}'.`;
  if (isOwn(at.source.path ?? ''))
    return at.source.name.endsWith('synch.hny') ? synchHint(fault, method.name) : undefined;
  if (isLitmusFile(at.source.name)) return undefined;
  const text = textOf(at);
  if (fault === Fault.NotIterable && isInteger)
    return `To count up to n, loop over '${isCxl ? '0 .. (n - 1)' : '{ 0 .. n - 1 }'}'.`;
  if (fault === Fault.NotBoolean && (isInteger || /^(?:None|\[\]|\{:?\}|"")$/.test(first)))
    return `No other value counts as true or false. Compare it, as in 'x != ${isInteger ? 0 : first}'.`;
  if (fault === Fault.NotAnAddress && /^(?:True|False)$/.test(first) && text.startsWith('!'))
    return `'!' follows an address. To negate, write 'not ${text.slice(1)}'.`;
  return undefined;
}
