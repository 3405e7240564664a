// One space of 64-bit addresses over the core's own memory and the banks. Those below 2^32 are near, and the rest are far:
//
//   | far heap, growing up ...      ... far state table, growing down |

import { BankCall } from '../../isa/banks';
import { Setting } from '../../isa/protocol';
import { Settings } from './layout';

export type Address = u64;

export const FAR_START: Address = 1 << 32;

/** Where the banks' functions start in this instance's table; 0 while it has none. */
let firstCall: u32 = 0;
let bankBits: u64 = 0;
let bankMask: usize = 0;

export function useBanks(first: u32): void {
  firstCall = first;
  bankBits = Settings.get(Setting.BankBits);
  bankMask = <usize>(((<u64>1) << bankBits) - 1);
}

export class Far {
  @inline static get isOpen(): bool {
    return firstCall !== 0;
  }

  @inline static bankOf(address: Address): i32 {
    return <i32>((address - FAR_START) >> bankBits);
  }

  /** The index of a function of the bank that has a far address. */
  @inline static call(address: Address, which: BankCall): u32 {
    return firstCall + Far.bankOf(address) * BankCall.Count + which;
  }

  @inline static withinBank(address: Address): usize {
    return <usize>address & bankMask;
  }

  /** An item is aligned to its size, and so lies in one bank. */
  @inline static load<T>(address: Address): T {
    return address < FAR_START ? load<T>(<usize>address) : loadFar<T>(address);
  }

  @inline static store<T>(address: Address, item: T): void {
    if (address < FAR_START) store<T>(<usize>address, item);
    else storeFar<T>(address, item);
  }

  static clear(start: Address, bytes: u64): void {
    if (start < FAR_START) {
      memory.fill(<usize>start, 0, <usize>bytes);
      return;
    }
    for (let address = start, end = start + bytes; address < end; ) {
      const inBank = min<u64>(end - address, <u64>(bankMask - Far.withinBank(address)) + 1);
      call_indirect<void>(Far.call(address, BankCall.Clear), Far.withinBank(address), <usize>inBank);
      address += inBank;
    }
  }
}

function loadFar<T>(address: Address): T {
  const call = Far.call(address, BankCall.Load8 + alignof<T>());
  if (sizeof<T>() === sizeof<u64>()) return <T>call_indirect<u64>(call, Far.withinBank(address));
  return <T>call_indirect<u32>(call, Far.withinBank(address));
}

function storeFar<T>(address: Address, item: T): void {
  const call = Far.call(address, BankCall.Store8 + alignof<T>());
  if (sizeof<T>() === sizeof<u64>()) call_indirect<void>(call, Far.withinBank(address), <u64>item);
  else call_indirect<void>(call, Far.withinBank(address), <u32>item);
}
