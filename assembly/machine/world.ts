import { ListName } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { AtomicWord } from '../memory/layout';
import { Numbering } from '../memory/numbering';
import { Record } from '../memory/record';
import { SharedList } from '../memory/shared-list';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { Identities } from '../symmetry/identities';
import { internRecord, measure } from '../values/intern';
import { Val, Value } from '../values/value';

let numbering = changetype<Numbering>(0);
let changedCells = changetype<Vector<u32>>(0);

onAttach((): void => {
  numbering = Numbering.create(ListName.Worlds);
  changedCells = Vector.create<u32>();
});

export function worldCount(): u32 {
  return SharedList.named<u32>(ListName.Worlds).length;
}

/** The record of a world, or 0 for a number that went unused. */
export function worldRecord(world: u32): u32 {
  return SharedList.named<u32>(ListName.Worlds)[world];
}

export function stepRowOf(world: u32): AtomicWord {
  return changetype<AtomicWord>(SharedList.named<u32>(ListName.StepRows).addressOf(world));
}

export function worldNumber(record: u32): u32 {
  return Record.at(record).firstNote;
}

function annotate(record: Record): bool {
  if (Identities.exist) measure(record);
  record.firstNote = numbering.assign(record);
  SharedList.named<u32>(ListName.StepRows).provide(record.firstNote, record.firstNote);
  return true;
}

export function internWorld(cells: Words, count: i32): u32 {
  return worldNumber(internRecord(Kind.World, cells, count, annotate));
}

/** The world of the running step. It is copied at the first store. */
export class World {
  static cells: Words = Words.at(0);
  static count: i32 = 0;
  static entered: u32 = 0;

  static enter(world: u32): void {
    const record = Record.at(worldRecord(world));
    World.entered = world;
    World.cells = record.words;
    World.count = record.length;
    changedCells.clear();
  }

  @inline static get(root: Value): Value {
    return World.cells[Val.payload(root)];
  }

  static set(root: Value, value: Value): void {
    if (World.get(root) === value) return;
    if (changedCells.length === 0) {
      changedCells.append(World.cells, World.count);
      World.cells = changedCells.words;
    }
    World.cells[Val.payload(root)] = value;
  }

  static capture(): u32 {
    return changedCells.length === 0 ? World.entered : internWorld(World.cells, World.count);
  }
}
