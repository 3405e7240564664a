/** Either kind of slash parts folders, so that a name means the same on every system. */
export const baseName = (path: string): string => path.replace(/^.*[\\/]/s, '');

/** Notepad and browsers add `.txt` to a name whose extension they do not know. */
const intendedName = (path: string): string => baseName(path).replace(/(?<=.\.(?:cxl|hny|litmus))\.txt$/is, '');

/** With its dot, or empty. */
export const extensionOf = (path: string): string => /(?<=.)\.[^.]*$/s.exec(intendedName(path))?.[0] ?? '';

export const stemOf = (path: string): string =>
  intendedName(path).slice(0, intendedName(path).length - extensionOf(path).length);

/** The name that stands for standard input. */
export const STANDARD_INPUT = '-';

export const isLitmusFile = (name: string): boolean => /\.litmus$/i.test(name);
