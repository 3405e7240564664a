import { type Diagnostic, type DiagnosticCode, InputError } from '../frontend/common/diagnostic.js';

/** These say how a file was read or how far a search saw, and nothing against the program. */
const BLAMELESS: DiagnosticCode[] = ['typography', 'limit'];

/**
 * What `--strict` does: throws one error that lists all the warnings which are about the program. `uncovered` are limits
 * that count too, since the program does something that no search covers.
 */
export function refuseWarnings(warnings: Diagnostic[], uncovered: Diagnostic[] = []): void {
  const mistakes = [...warnings.filter(({ code }) => !BLAMELESS.includes(code)), ...uncovered];
  if (mistakes.length > 0) throw InputError.of(mistakes);
}
