// The bytecode of the functions that earlier runs have called. All of a script's would take longer to read than the
// rest takes to compile.
//
// V8 trusts what it is given: it takes damaged bytecode, that of another release of Node, and that of any source of the
// same length, and then crashes. So no cache is built or shipped. Each Node makes its own, and checks it before V8 does.

import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Script } from 'node:vm';

/** The first line of a cache's file. The rest is the bytecode twice over. */
interface Header {
  /** The Node and the script that it is for. */
  maker: string;
  bytes: number;
  /** The kinds of run whose functions it has. */
  kinds: string[];
}

const MAX_KINDS = 100;

/** The cache only saves time, so nothing that goes wrong with it may end a run. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does. */
function stampOf(path: string): string | undefined {
  const stats = ifPossible(() => statSync(path));
  return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/** Beside the script, or else in the user's own folder of caches. Never in one that all users can write to. */
function folderFor(script: string): string | undefined {
  try {
    accessSync(dirname(script), constants.W_OK);
    return dirname(script);
  } catch {
    const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
    const caches = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
    return caches && isAbsolute(caches) ? join(caches, 'interlock') : undefined;
  }
}

export class BytecodeCache {
  readonly bytecode?: Buffer;
  private readonly kinds: string[] = [];
  private readonly maker: string;
  private readonly path?: string;
  private readonly stampAtStart?: string;

  constructor(script: string, name: string) {
    const { version, versions, platform, arch, execPath } = process;
    // Two builds of one release can differ too.
    this.maker = [version, versions.v8, platform, arch, stampOf(execPath), stampOf(script)].join(' ');
    const folder = folderFor(script);
    if (!folder) return;
    // A hidden file is no part of the build or of the package.
    const path = join(folder, `.bytecode-${version}-${platform}-${arch}-${name}`);
    [this.path, this.stampAtStart] = [path, stampOf(path)];
    const found = ifPossible(() => this.read(path));
    if (found) [this.bytecode, this.kinds] = found;
  }

  /** Keeps all that `script` has compiled so far, after the first run of each kind. */
  learn(script: Script, kind: string): void {
    const { path } = this;
    const kinds = script.cachedDataRejected ? [] : this.kinds;
    // What another process has learnt in the meantime, such as a child that did the work, must not be lost.
    if (!path || kinds.includes(kind) || kinds.length >= MAX_KINDS || stampOf(path) !== this.stampAtStart) return;
    const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    ifPossible(() => {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      this.write(draft, script, [...kinds, kind]);
      renameSync(draft, path);
    });
    ifPossible(() => rmSync(draft, { force: true }));
  }

  /** Comparing two copies finds damage sooner than Node could load a checksum's code. */
  private read(path: string): [Buffer, string[]] | undefined {
    const content = readFileSync(path);
    const start = content.indexOf('\n') + 1;
    const { maker, bytes, kinds }: Header = JSON.parse(content.toString('latin1', 0, start));
    const [bytecode, copy] = [content.subarray(start, start + bytes), content.subarray(start + bytes)];
    const isWhole = copy.length === bytes && bytecode.equals(copy) && Array.isArray(kinds);
    return maker === this.maker && isWhole ? [bytecode, kinds] : undefined;
  }

  /** Opens the file first, so that a run that cannot write does not pay for the bytecode. */
  private write(path: string, script: Script, kinds: string[]): void {
    const descriptor = openSync(path, 'wx');
    try {
      const bytecode = script.createCachedData();
      const header = JSON.stringify({ maker: this.maker, bytes: bytecode.length, kinds } satisfies Header);
      for (const part of [`${header}\n`, bytecode, bytecode]) writeFileSync(descriptor, part);
    } finally {
      closeSync(descriptor);
    }
  }
}
