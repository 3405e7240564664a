import { ListName } from '../../isa/protocol';
import { allocate } from './heap';
import { Record } from './record';
import { SharedList } from './shared-list';

const BLOCK: u32 = 32;

/**
 * Gives records small numbers, so that three fit in a state's 64 bits. A worker claims numbers a block
 * at a time, so a few go unused. None is 0.
 */
@unmanaged
export class Numbering {
  private directory: SharedList<u32>;
  private next: u32;

  static create(name: ListName): Numbering {
    const numbering = changetype<Numbering>(allocate(offsetof<Numbering>()));
    numbering.directory = SharedList.named<u32>(name);
    return numbering;
  }

  assign(record: Record): u32 {
    if (this.next % BLOCK === 0) this.next = max<u32>(this.directory.claim(BLOCK), 1);
    this.directory[this.next] = record.handle;
    return this.next++;
  }
}
