/** A law does not hold. `law` is its number in docs/testing.md. */
export class Breach extends Error {
  constructor(law, claim, ...sources) {
    super(`law ${law}: ${claim}`);
    Object.assign(this, { law, sources });
  }
}

/** Tries `count` cases of a seed, and returns how many reached each name that `attempt` returns. */
export async function tally(attempt, { count, seed }) {
  const reached = {};
  for (let number = 0; number < count; number++) {
    const names = await attempt(seed, number).catch((error) => {
      const sources = (error.sources ?? []).join('\n# ---- and ----\n');
      throw Object.assign(new Error(`case ${number}: ${error.message}\n${sources}`, { cause: error }), {
        number: number + 1,
      });
    });
    for (const name of new Set(names)) reached[name] = (reached[name] ?? 0) + 1;
  }
  return Object.fromEntries(Object.entries(reached).sort());
}
