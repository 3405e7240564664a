/**
 * A defect has a file, pairs of a text in that file and its replacement, and the check that must catch it.
 *
 * A check takes `{ count, seed }` and tries that many cases. It returns the first wrong `answer` and the `number` of
 * cases up to it, or undefined if all were right. A crash, a refusal or a search that is cut short is no wrong answer.
 */
export const defect = (name, check, file, ...edits) => ({ name, check, file, edits });
