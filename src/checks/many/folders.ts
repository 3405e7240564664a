// The files in a folder and below it, in an order that is the same on every system.

import { platform } from '#platform';
import { orBundled } from '../../frontend/common/bundled.js';
import { dialectIfAny } from '../../frontend/common/module-finder.js';
import { isStoredName } from '../sweeps/stored-names.js';

const { files } = platform;

export interface Found {
  file: string;
  /** Why it cannot be read, where trying would tell nothing or never end. */
  obstacle?: string;
}

export const isFolder = (name: string): boolean => files.realFolder(orBundled(name)) !== undefined;

const isHidden = (name: string): boolean => name.startsWith('.') || name === 'node_modules' || isStoredName(name);
const within = (folder: string, name: string): string =>
  folder === '.' ? name : `${folder.replace(/[\\/]+$/, '')}/${name}`;

function contains(outer: string, inner: string): boolean {
  const parent = files.folderOf(inner);
  return inner === outer || (parent !== inner && contains(outer, parent));
}

/** What cannot even be looked at may be a folder of programs, and so is not passed over. */
function obstacleAt(path: string): string | undefined {
  if (files.isFile(path)) return undefined;
  return files.whyUnlisted(path) ?? (dialectIfAny(path) && 'it is no ordinary file, or a link to none');
}

/** A link to a folder is followed once, unless it leads to another part of `root` or to a folder that holds `root`. */
export function filesUnder(root: string): Found[] {
  const realRoot = files.realFolder(orBundled(root)) ?? root;
  const visited = new Set<string>();

  function walk(folder: string, real: string): Found[] {
    if (visited.has(real)) return [];
    visited.add(real);
    const names = files.list(real);
    const obstacle = names.length === 0 ? files.whyUnlisted(real) : undefined;
    if (obstacle) return [{ file: folder, obstacle }];
    return names
      .filter((name) => !isHidden(name))
      .sort()
      .flatMap((name) => {
        const [file, path] = [within(folder, name), files.locate(real, name)];
        const target = files.realFolder(path);
        if (target === undefined) return { file, obstacle: obstacleAt(path) };
        const leadsBack = target !== path && (contains(realRoot, target) || contains(target, realRoot));
        return leadsBack ? [] : walk(file, target);
      });
  }

  return walk(root, realRoot);
}
