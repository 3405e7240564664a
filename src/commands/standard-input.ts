// A program on standard input has no extension to tell its dialect.

import type { Entry } from '../checks/many/selection.js';
import { parses } from '../compiler/compile.js';
import { type CompileLimits, compiling, ifCutShort } from '../compiler/limits.js';
import { diagnosticsOf } from '../frontend/common/diagnostic.js';
import { STANDARD_INPUT } from '../frontend/common/file-names.js';
import { DIALECTS, EXTENSIONS } from '../frontend/common/module-finder.js';
import { readSource } from '../frontend/common/read.js';
import type { Dialect, Source } from '../frontend/common/source.js';
import { printDiagnostics } from './output/console.js';

const NAME = '<stdin>';

type Flags = CompileLimits & { dialect?: Dialect };

/** If the text is too long to parse within the limits, its check will say so. */
function fittingDialects(source: Source, limits: CompileLimits): Dialect[] {
  try {
    return compiling(() => DIALECTS.filter((dialect) => parses(dialect, source)), limits);
  } catch (error) {
    return ifCutShort(() => [])(error);
  }
}

/** Harmony allows the semicolons that CXL demands, so a text that has them all is more likely CXL. */
function guessDialect(source: Source, limits: CompileLimits): Dialect {
  const fitting = fittingDialects(source, limits);
  if (fitting.length === 1) return fitting[0];
  if (fitting.length > 1) {
    const message = 'standard input fits both dialects, and is read as CXL';
    printDiagnostics([{ code: 'usage', message, hint: '--dialect says which it is.' }], 'warning');
    return 'cxl';
  }
  const lines = source.text.replace(/#.*/g, '').match(/\S.*/g) ?? [];
  return lines.filter((line) => /;\s*$/.test(line)).length > lines.length / 3 ? 'cxl' : 'harmony';
}

export function readStandardInput(flags: Flags): Entry {
  const source = readSource(STANDARD_INPUT, NAME);
  return { file: NAME + EXTENSIONS[flags.dialect ?? guessDialect(source, flags)], source: source.text };
}

/** Input that cannot be read gets its own verdict, and does not stop the other files. */
export function standardInputEntry(flags: Flags): Entry {
  try {
    return readStandardInput(flags);
  } catch (error) {
    return { file: NAME, problem: diagnosticsOf(error)[0] };
  }
}
