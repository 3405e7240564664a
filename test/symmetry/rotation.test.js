import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { harmony } from '../support/run.js';
import { DUTIES, GAMES, game, goesOn } from './rotation.js';

const moversInCycle = ({ turns }) => new Set(turns.filter(({ inCycle }) => inCycle).map(({ thread }) => thread));

for (const [name, duty] of Object.entries(DUTIES))
  test(`a thread that is owed ${name} gets it by changing places, but only within its team`, async () => {
    for (const rules of GAMES) {
      const label = JSON.stringify(rules);
      const result = await harmony(game(rules, duty), { workers: 1 });
      assert.ok(result.symmetric, `${label}: ${result.symmetryBrokenBy?.message}`);
      assert.is(result.verdict, goesOn(rules) ? 'liveness' : 'ok', label);
      if (goesOn(rules)) assert.is(moversInCycle(result.trace).size, result.trace.threads.length - 1, label);
    }
  });

test.run();
