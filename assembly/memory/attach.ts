// A module that needs working storage says so with `onAttach`, and gets it afresh whenever an instance is
// attached: for a new program, in a new worker, and after the core has been unwound.

import { ATTACHERS } from './layout';
import { Words } from './words';

type Attacher = () => void;

let count = 0;

/**
 * Call at a module's top level. Every instance writes the same list to the same place, so sharing it is safe.
 * An attacher may only allocate, since the order of the calls is that of the imports.
 */
export function onAttach(attacher: Attacher): void {
  Words.at(ATTACHERS)[count++] = changetype<u32>(attacher);
}

export function attachModules(): void {
  for (let i = 0; i < count; i++) {
    const attacher = changetype<Attacher>(Words.at(ATTACHERS)[i]);
    attacher();
  }
}
