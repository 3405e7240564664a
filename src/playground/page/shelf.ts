// The user's drafts, and what is open, in the browser's storage. Each draft has a key of its own, so that
// tabs do not overwrite each other's, and a record that cannot be read is left as it is.

import { toWork, type Work } from '../work.js';

const VERSION = 1;
const DRAFT = 'interlock.draft.';
const OPEN = 'interlock.open';

export interface Sheet {
  /** An example's name, `link`, `blank`, or the key of a draft. */
  id: string;
  name: string;
  work: Work;
}

type Store = 'localStorage' | 'sessionStorage';

/** Undefined where the browser refuses storage, or has no room. */
function using<T>(store: Store, use: (storage: Storage) => T): T | undefined {
  try {
    return use(window[store]);
  } catch {
    return undefined;
  }
}

function read(store: Store, key: string): Sheet | undefined {
  const { version, id, name, work: stored } = using(store, (storage) => JSON.parse(storage.getItem(key) ?? '')) ?? {};
  const work = version === VERSION && toWork(stored);
  return work && typeof id === 'string' && typeof name === 'string' ? { id, name, work } : undefined;
}

const write = (store: Store, key: string, sheet: Sheet): boolean =>
  using(store, (storage) => {
    storage.setItem(key, JSON.stringify({ version: VERSION, ...sheet }));
    return true;
  }) ?? false;

export const isDraft = ({ id }: Sheet): boolean => id.startsWith(DRAFT);

export class Shelf {
  /** Drafts that the browser would not store last as long as the page. */
  private readonly unstored = new Map<string, Sheet>();

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  draft(id: string): Sheet | undefined {
    return this.unstored.get(id) ?? (id.startsWith(DRAFT) ? read('localStorage', id) : undefined);
  }

  /** The youngest first. */
  drafts(): Sheet[] {
    const keys = new Set([...(using('localStorage', Object.keys) ?? []), ...this.unstored.keys()]);
    return [...keys]
      .sort()
      .reverse()
      .flatMap((key) => this.draft(key) ?? []);
  }

  /** What this tab had open, or else what any tab had last. */
  lastOpen(): Sheet | undefined {
    const sheet = read('sessionStorage', OPEN) ?? read('localStorage', OPEN);
    return sheet && (this.draft(sheet.id) ?? sheet);
  }

  noteOpen(sheet: Sheet): void {
    write('sessionStorage', OPEN, sheet);
    write('localStorage', OPEN, sheet);
  }

  /** The first edit of an example or a link starts a draft, as does one that would undo another tab's. */
  revise(sheet: Sheet, work: Work): Sheet {
    if (this.draft(sheet.id)?.work.source === sheet.work.source) return this.store({ ...sheet, work });
    return work.source === sheet.work.source ? { ...sheet, work } : this.add(sheet.name, 'edited', work);
  }

  add(origin: string, remark: string, work: Work): Sheet {
    const taken = new Set(this.drafts().map(({ name }) => name));
    const stem = origin.replace(/ \(.*\)$/, '');
    let name = `${stem} (${remark})`;
    for (let number = 2; taken.has(name); number++) name = `${stem} (${remark} ${number})`;
    return this.store({ id: `${DRAFT}${Date.now()}.${Math.random().toString(36).slice(2)}`, name, work });
  }

  remove({ id }: Sheet): void {
    this.unstored.delete(id);
    using('localStorage', (storage) => storage.removeItem(id));
  }

  private store(sheet: Sheet): Sheet {
    if (write('localStorage', sheet.id, sheet)) this.unstored.delete(sheet.id);
    else this.unstored.set(sheet.id, sheet);
    return sheet;
  }
}
