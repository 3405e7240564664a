// All that the checker needs of its surroundings. `#platform` in package.json picks Node's or a browser's.

export class Unreadable extends Error {
  constructor(
    reason: string,
    readonly isMissing: boolean,
  ) {
    super(reason);
  }
}

export interface Files {
  /** Throws `Unreadable`, also for more than `limit` bytes. `name` is for messages. The path `-` is standard input. */
  read(path: string, name: string, limit: number): Uint8Array;
  isFile(path: string): boolean;
  /** The path of a folder with all links followed, or undefined for anything else. */
  realFolder(path: string): string | undefined;
  /** Why `list` cannot read what is or may be a folder, if it cannot. */
  whyUnlisted(folder: string): string | undefined;
  /** The names in a folder, or none if it cannot be read. */
  list(folder: string): string[];
  /** The absolute path of a name that is absolute or else relative to a folder. */
  locate(folder: string, name: string): string;
  folderOf(path: string): string;
  /** An absolute path as a person would write it from the working folder. */
  shorten(path: string): string;
  /** Where the user keeps further modules. */
  moduleFolders(): string[];
}

export interface Banks {
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
}

/** What a worker needs to help with a search. */
export interface WorkerTask {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: ArrayBufferLike;
  banks?: Banks;
}

export interface Pool {
  destroy(): Promise<void>;
}

export interface Workers {
  /** An upper bound on how many are worth having, which costs nothing to find. */
  processors(): number;
  /** How many to have, the main thread included, if `wanted` are asked for or else as many as are of use. */
  affordable(wanted?: number): number;
  /** Memory for the board, which the workers can see. */
  share(bytes: number): ArrayBufferLike;
  /** Runs `engine/search/worker.ts` on so many threads. `onLoss` is told when one of them ends. */
  start(threads: number, task: WorkerTask, onLoss: () => void): Promise<Pool>;
  /** Does work of many searches, which then hand their threads on to each other. */
  keeping<T>(work: () => Promise<T>): Promise<T>;
  /** Whether `start` would find threads that are running already. */
  areWaiting(): boolean;
}

/** Bytes of JavaScript's objects, without the newest, which are mostly garbage. */
export interface Heap {
  used: number;
  /** How many more the engine allows. It can be less than none. */
  spare: number;
}

export interface Platform {
  files: Files;
  /** The path under which `files` has something that the build made. */
  assetPath(...parts: string[]): string;
  workers: Workers;
  /** The bytes that can be taken at this moment, and still leave the system what it needs. It can be less than none. */
  spareMemory(): number;
  heap(): Heap;
  /** Frees the memories that have been dropped, where a program can ask for that. */
  collectGarbage(): Promise<void>;
  /** The bytes of address space that memories may still reserve. */
  addressable(): number;
  /** Milliseconds from any start. */
  now(): number;
  /** Lets timers, signals and messages through. */
  breathe(): Promise<void>;
}
