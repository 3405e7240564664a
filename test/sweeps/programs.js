import { readdirSync, statSync } from 'node:fs';

export const GOOD = 'x = 1\n';
export const BAD = 'x = 1\nassert x == 2\n';
export const ENDLESS = 'x = 0\ndef count():\n    while True:\n        x += 1\nspawn count()\n';

/** Each has its own count or message, so that no result passes for another's. */
const KINDS = [
  (n) => `x = 0\ndef f():\n    for _ in { 1 .. ${n} }: atomically x += 1\nspawn f()\n`,
  (n) => `x = 0\nsequential x\nfinally x == ${2 * n}\ndef f(): x += ${n}\nspawn f()\nspawn f()\n`,
  (n) => `from synch import *\nl = Lock()\ndef f():\n    acquire(?l)\n    print ${n}\n    release(?l)\nspawn f()\n`,
  (n) => `x = ${n}\ndef f(): x = 0\nspawn f()\nspawn f()\n`,
  (n) => `${'\n'.repeat(n)}def f(\n`,
];

/** A class's submissions, of which every fifth does not compile. */
export const submissions = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`class/${100 + i}.hny`, KINDS[i % KINDS.length](i + 1)]));

/** Plain data without what depends on the machine. */
export const timeless = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, field) => (/^(?:seconds|serialSeconds|bytes)$/.test(key) ? undefined : field)),
  );

export const jsonLines = ({ stdout }) => timeless(stdout.trimEnd().split('\n').map(JSON.parse));

export const savedIn = (folder) =>
  statSync(folder, { throwIfNoEntry: false })
    ? readdirSync(folder).filter((name) => name.endsWith('.result.json'))
    : [];
