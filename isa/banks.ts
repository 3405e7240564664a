// A bank is a further WebAssembly memory, with an instance of `assembly/bank.ts` that reads and writes it. A core reaches
// a bank by calling that instance through its table of functions, so no JavaScript comes between.

/** The functions of one bank, in the order in which they lie in the table. `BANK_EXPORTS` has their names. */
export enum BankCall {
  Load8,
  Load16,
  Load32,
  Load64,
  Store8,
  Store16,
  Store32,
  Store64,
  Clear,
  Take,
  Settle,
  Warm,
  Count,
}

/** `warm` takes this many addresses. */
export const WARMED_AT_ONCE = 8;
/** What `settle` adds to a slot's address if it has put the key there. */
export const NEWLY_SETTLED = 1;
/** What it returns if there was no slot. */
export const UNSETTLED = 2;
