/** Either kind of slash parts folders, so that a name means the same on every system. */
export const baseName = (path: string): string => path.replace(/^.*[\\/]/s, '');

/** With its dot, or empty. */
export const extensionOf = (path: string): string => /(?<=.)\.[^.]*$/s.exec(baseName(path))?.[0] ?? '';

export const stemOf = (path: string): string =>
  baseName(path).slice(0, baseName(path).length - extensionOf(path).length);
