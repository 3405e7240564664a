// Makes a program smaller for as long as it keeps failing.

/** The statements with one of them dropped, or with a block replaced by its body. */
function* smallerBodies(statements) {
  for (const [i, one] of statements.entries()) {
    if (one === 'pass' && statements.length === 1) return;
    const span = statements[i + 1]?.[0] === 'else' ? 2 : 1;
    yield statements.length > span ? statements.toSpliced(i, span) : ['pass'];
    if (!Array.isArray(one)) continue;
    const [head, ...body] = one;
    if (/^(if|while)/.test(head)) yield statements.toSpliced(i, span, ...body);
    for (const smaller of smallerBodies(body)) yield statements.with(i, [head, ...smaller]);
  }
}

function* smallerPrograms(program) {
  const { methods, threads, properties } = program;
  for (const field of ['invariant', 'finally', 'starvation'])
    if (program[field]) yield { ...program, [field]: undefined };
  if (properties.length > 0) yield { ...program, properties: [] };
  if (properties[0]?.condition) yield { ...program, properties: [{ ...properties[0], condition: undefined }] };
  if (program.memory !== 'sc') yield { ...program, memory: 'sc' };
  if (threads.at(-1).method === 'bystander') yield { ...program, threads: threads.slice(0, -1) };
  for (const [name, body] of Object.entries(methods))
    for (const smaller of smallerBodies(body)) yield { ...program, methods: { ...methods, [name]: smaller } };
}

export async function shrink(program, stillFails) {
  for (const smaller of smallerPrograms(program)) if (await stillFails(smaller)) return shrink(smaller, stillFails);
  return program;
}
