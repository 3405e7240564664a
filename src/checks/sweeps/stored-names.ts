// The names in a folder of results. A check of a folder passes over them, wherever the results are kept.

export const LABEL_NAME = 'interlock-results.json';
export const resultName = (key: string): string => `${key}.result.json`;
export const isStoredName = (name: string): boolean => name === LABEL_NAME || /^[0-9a-f]{64}\.result\.json$/.test(name);
