// Writes random choices of barriers into awkward programs. Nothing but the orders may change.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Op } from '../../dist/isa/opcodes.js';
import { checkRun } from '../../dist/src/checks/check.js';
import { EditableFile } from '../../dist/src/checks/fences/sites.js';
import { withRun } from '../../dist/src/checks/run.js';
import { parserFor } from '../../dist/src/compiler/compile.js';
import { isInterlock } from '../../dist/src/engine/loading/traits.js';
import { blocksOf } from '../../dist/src/frontend/common/ast.js';
import { InputError } from '../../dist/src/index.js';
import { accessesOf } from '../../dist/src/trace/accesses.js';
import { accessName } from '../../dist/src/trace/window.js';
import { Builder } from '../reordering/generator.js';
import { folderWith } from '../support/run.js';
import { awkwardFiles } from './sources.js';

const CHOICES = 3;

/** The program, and what its one execution does under SC. */
function observe(options) {
  return withRun(options, async (run) => {
    const [{ verdict, issue }, execution] = await checkRun(run, options);
    const { inspector, narrator, machine } = run;
    const transitions = narrator.perform(execution);
    // A trace names the cell that CXL picks from a load, but the load is of all that comes before those keys.
    const picked = ({ op, b }) => new RegExp(`(\\.\\w+|\\[\\d\\]){${op === Op.Load ? b : 0}}$`);
    const accesses = accessesOf(inspector, transitions).map(({ item }) =>
      accessName(inspector, item).replace(picked(machine.program.code[item.pc]), ''),
    );
    return {
      program: machine.program,
      isComplete: /assert False/.test(issue.sourceLine),
      deeds: [verdict, issue.message, ...accesses],
    };
  });
}

const isAccess = ({ op }) => op === Op.Load || op === Op.Store || isInterlock(op);
const orderOf = ({ op, order }) => order ?? (op === Op.Fence ? 'seq_cst' : isInterlock(op) ? 'full' : 'relaxed');
const commentsOf = (text) => text.match(/#.*/g) ?? [];

function expectedOrders({ code }, choice, isWanted) {
  const changes = new Map(
    [...choice].flatMap(([site, order]) => (site.side || order === site.given ? [] : [[site.pc, order]])),
  );
  return code.flatMap((one, pc) => (isWanted(one) ? `${one.op} ${changes.get(pc) ?? orderOf(one)}` : []));
}

/** The statements, each before those within it, with their depths. */
const outline = (block, depth = 0) =>
  block.flatMap((one) => [{ ...one, depth }, ...blocksOf(one).flatMap((inner) => outline(inner, depth + 1))]);

/** The depth of every statement but the imports, with each new fence in the block of the statement that it is next to. */
function expectedDepths(source, dialect, fences) {
  const statements = outline(parserFor(dialect, source).program()).filter(({ kind }) => kind !== 'import');
  const hosts = fences
    .filter(({ at }) => at.source === source)
    .map(({ at }) => statements.find((one) => one.at.start >= at.start));
  return [...statements, ...hosts].map(({ depth }) => depth).sort();
}

async function checkChoice(options, before, files, choice) {
  const texts = Object.fromEntries(files.map((file) => [file.source.path, file.rewrite(choice).text]));
  const expect = (what, found, expected) => {
    if (!isDeepStrictEqual(found, expected)) throw new Error(`${what}: ${JSON.stringify({ found, expected })}`);
  };
  try {
    const after = await observe({ ...options, source: texts[options.file], texts });
    const added = [...choice.keys()].filter((site) => site.side && choice.get(site) !== 'relaxed');
    const isFence = ({ op }) => op === Op.Fence;
    expect('the execution', after.deeds, before.deeds);
    expect('the orders', expectedOrders(after.program, [], isAccess), expectedOrders(before.program, choice, isAccess));
    expect(
      'the fences',
      expectedOrders(after.program, [], isFence).sort(),
      [
        ...expectedOrders(before.program, choice, isFence),
        ...added.map((site) => `${Op.Fence} ${choice.get(site)}`),
      ].sort(),
    );
    for (const { source } of files) {
      const { dialect } = before.program;
      const changed = sourcesOf(after.program).find(({ path }) => path === source.path);
      expect('the comments', commentsOf(changed.text), commentsOf(source.text));
      expect('the blocks', expectedDepths(changed, dialect, []), expectedDepths(source, dialect, added));
    }
  } catch (error) {
    const pairs = files.map(({ source }) => `---- ${source.name}\n${source.text}\n---- became\n${texts[source.path]}`);
    throw new Error(`${error.message}\n${pairs.join('\n')}`, { cause: error });
  }
}

const sourcesOf = ({ code }) => [...new Set(code.map(({ at }) => at.source))];

/** Returns the names of what the program reached. */
async function checkRewritingOf(folder, texts, random) {
  for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
  const options = { file: join(folder, Object.keys(texts)[0]), workers: 1 };
  const before = await observe(options);
  const memory = random.pick('arm', 'riscv', 'riscv', 'pso', 'tso');
  const files = sourcesOf(before.program).map((source) => new EditableFile(source, before.program, memory));
  const sites = files.flatMap((file) => file.sites);
  try {
    for (let round = 0; round < CHOICES; round++) {
      const choice = new Map(
        sites.map((site) => [site, random.oneIn(round + 1) ? random.pick(...site.ladder) : 'relaxed']),
      );
      await checkChoice(options, before, files, choice);
    }
  } catch (error) {
    if (!(error instanceof InputError && error.diagnostics[0].code === 'name')) throw error;
    return [`a name is taken in ${before.program.dialect}`];
  }
  return [before.program.dialect, memory, before.isComplete ? 'runs to its end' : 'fails early'];
}

/** Tries `count` programs, and returns how many reached each feature. */
export async function checkRewriting({ count, seed }) {
  const reached = {};
  const folder = folderWith();
  for (let number = 0; number < count; number++) {
    for (const name of await checkRewritingOf(folder, awkwardFiles(seed, number), new Builder(seed + 1, number)))
      reached[name] = (reached[name] ?? 0) + 1;
  }
  return reached;
}
