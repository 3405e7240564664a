// The programs that come with Interlock: those of `examples`, and the locks of the gallery.

import { platform } from '#platform';
import { examplesFolder } from '../frontend/common/bundled.js';
import { didYouMean, InputError } from '../frontend/common/diagnostic.js';
import { baseName, stemOf } from '../frontend/common/file-names.js';
import { ownFolder } from '../frontend/common/module-finder.js';
import { readSource } from '../frontend/common/read.js';

const GROUPS = ['harmony', 'cxl', 'hardware', 'services', 'litmus', 'gallery'] as const;

export interface Example {
  /** The group and the file, such as `cxl/peterson.cxl`. */
  name: string;
  group: (typeof GROUPS)[number];
  /** The first sentence of its leading comment. */
  description: string;
  text: string;
}

function leadingComment(text: string): string {
  const [, block] = /^.*\n\(\*([\s\S]*?)\*\)/.exec(text) ?? [];
  if (block !== undefined) return block.replace(/expect: \w+\.?/, '');
  return (/^(?:#.*\n)*/.exec(text)?.[0] ?? '').replace(/^# expect:.*|^#/gm, '');
}

/** A full stop within a number, as in "DPDK 20.05", ends no sentence. */
const firstSentence = (comment: string): string =>
  comment
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/(?<=\.) .*/, '');

/** In a fixed order, with the simplest group first. */
export function examples(): Example[] {
  const { files } = platform;
  return GROUPS.flatMap((group) => {
    const folder = group === 'gallery' ? ownFolder(group) : files.locate(examplesFolder(), group);
    const names = files.list(folder).filter((file) => /^[^.].*\.(?:cxl|hny|litmus)$/.test(file));
    return names.sort().map((file) => {
      const { text } = readSource(files.locate(folder, file));
      return { name: `${group}/${file}`, group, description: firstSentence(leadingComment(text)), text };
    });
  });
}

/** The examples that a word stands for: a group, or a name with or without its group and extension. */
export function examplesCalled(word: string): Example[] {
  const all = examples();
  const wanted = word.replaceAll('\\', '/').replace(/^(?:\.\/)?examples\/|\/$/g, '');
  const spellings = ({ name, group }: Example): string[] => [
    stemOf(name),
    baseName(name),
    `${group}/${stemOf(name)}`,
    name,
    group,
  ];
  const found = all.filter((example) => spellings(example).includes(wanted));
  if (found.length > 0) return found;
  const longer = all.filter(({ name }) => stemOf(name).startsWith(wanted)).map(({ name }) => `'${name}'`);
  const hint =
    wanted !== '' && longer.length > 0
      ? `Did you mean ${longer.join(' or ')}?`
      : (didYouMean(wanted, all.flatMap(spellings)) ?? "'interlock examples' lists them.");
  throw new InputError('usage', `there is no example '${word}'`, undefined, hint);
}
