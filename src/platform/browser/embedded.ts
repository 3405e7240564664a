/** The core, the standard library and the examples, in Base64 by their paths from `dist`. The build fills this in. */
export const EMBEDDED: Record<string, string> = {};
