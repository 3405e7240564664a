import { test } from 'uvu';
import { PROBES, probe } from './probes.js';

for (const [name, sources] of Object.entries(PROBES))
  test(`symmetry changes no answer where ${name}`, async () => {
    for (const source of sources) await probe(source);
  });

test.run();
