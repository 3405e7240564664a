// What a compilation found on the disk. A cell that has a snapshot reads nothing else, so its result is that of these
// texts, whenever and wherever it runs.

import { type Disk, diskFor } from '../../frontend/common/disk.js';
import { Source } from '../../frontend/common/source.js';
import type { RunOptions } from '../options.js';
import { withMachine } from '../run.js';

export interface Text {
  name: string;
  text: string;
  path?: string;
}

export interface Snapshot {
  texts: Record<string, Text>;
  /** By importer and name. Null if no file has that name, as for a module that is built in. */
  imports: Record<string, string | null>;
}

function recall<T>(answers: Record<string, T>, question: string[], ask: () => T | undefined): T {
  const key = JSON.stringify(question);
  const answer = Object.hasOwn(answers, key) ? answers[key] : ask();
  if (answer === undefined) throw new Error(`the snapshot lacks ${key}`);
  answers[key] = answer;
  return answer;
}

/** Answers from the snapshot. What that lacks is asked of `real`, and added to it. */
export function diskOf({ texts, imports }: Snapshot, real?: Disk): Disk {
  const reader =
    (kind: 'main' | 'module') =>
    (file: string): Source => {
      const { name, text, path } = recall(texts, [kind, file], () => {
        const source = real?.[kind](file);
        return source && { name: source.name, text: source.text, path: source.path };
      });
      return new Source(name, text, path);
    };
  return {
    main: reader('main'),
    module: reader('module'),
    find: (name, importer) =>
      recall(imports, [importer.path ?? '', name], () => real && (real.find(name, importer) ?? null)) ?? undefined,
  };
}

export const importsIn = ({ imports }: Snapshot): { name: string; importer: Source; path?: string }[] =>
  Object.entries(imports).map(([question, path]) => {
    const [from, name]: string[] = JSON.parse(question);
    return { name, importer: new Source(from, '', from || undefined), path: path ?? undefined };
  });

/** Compiles a program to learn what it reads. Bad input throws an `InputError`. */
export function takeSnapshot(options: RunOptions): Promise<Snapshot> {
  const snapshot = { texts: {}, imports: {} };
  return withMachine({ ...options, disk: diskOf(snapshot, diskFor(options.file)) }, () => snapshot);
}
