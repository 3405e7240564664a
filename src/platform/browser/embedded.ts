/** The core and the standard library, in Base64 by their paths under `dist`. The build fills this in. */
export const EMBEDDED: Record<string, string> = {};
