// The CodeMirror editor, with marks at the lines that have something wrong.

import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from '@codemirror/commands';
import { bracketMatching, indentService, indentUnit } from '@codemirror/language';
import { type Diagnostic, lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, type Extension, StateEffect, StateField, type Text } from '@codemirror/state';
import {
  type Command,
  Decoration,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { Dialect } from '../../frontend/common/source.js';
import type { Mark } from '../messages.js';
import { languageOf } from './highlighting.js';

const INDENT = '    ';

const showFailures = StateEffect.define<number[]>();
const FAILING_LINE = Decoration.line({ class: 'failing' });

const failingLines = StateField.define({
  create: () => Decoration.none,
  update(lines, { effects, docChanged }) {
    const starts: number[] | undefined = effects.find((effect) => effect.is(showFailures))?.value;
    if (!starts) return docChanged ? Decoration.none : lines;
    return Decoration.set(
      starts.map((start) => FAILING_LINE.range(start)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** In both dialects a block starts after a colon. */
const indentation = indentService.of((context, position) => {
  const { text, from } = context.lineAt(position, -1);
  return context.lineIndent(from, -1) + (/^[^#]*:\s*(?:#.*)?$/.test(text) ? INDENT.length : 0);
});

/** A diagnostic has only a start, so the word there is marked. */
function rangeOf(doc: Text, { line = 1, column = 1 }: Mark): { from: number; to: number } {
  const { from: start, to: end } = doc.line(Math.min(line, doc.lines));
  const from = Math.min(start + column - 1, end);
  return { from, to: from + (/^(?:\w+|.?)/u.exec(doc.sliceString(from, end))?.[0].length ?? 0) };
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly extensions: Extension;
  /** Someone who is only tabbing through the page must not be caught here, nor change the text. */
  private isPassingThrough = false;

  constructor(parent: HTMLElement, onEdit: (source: string) => void) {
    const ifEditing =
      (command: Command): Command =>
      (view) =>
        !this.isPassingThrough && command(view);
    this.extensions = [
      lintGutter(),
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      EditorView.lineWrapping,
      history(),
      bracketMatching(),
      indentUnit.of(INDENT),
      indentation,
      failingLines,
      keymap.of([
        { key: 'Tab', run: ifEditing(indentMore), shift: ifEditing(indentLess) },
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'Program text', 'aria-describedby': 'editor-keys' }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged || selectionSet) this.isPassingThrough = false;
        if (docChanged) onEdit(state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent });
    this.view.contentDOM.addEventListener('mousedown', () => {
      this.isPassingThrough = false;
    });
    document.addEventListener('keydown', ({ key }) => {
      if (key === 'Tab' && !this.view.hasFocus) this.isPassingThrough = true;
    });
  }

  /** Starts afresh, so that no undo brings the text of another program. */
  open(source: string, dialect: Dialect): void {
    const extensions = [this.extensions, this.language.of(languageOf(dialect))];
    this.view.setState(EditorState.create({ doc: source, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  setDialect(dialect: Dialect): void {
    this.view.dispatch({ effects: this.language.reconfigure(languageOf(dialect)) });
  }

  mark(marks: Mark[]): void {
    const { state } = this.view;
    const diagnostics = marks.map(
      (mark): Diagnostic => ({
        ...rangeOf(state.doc, mark),
        severity: mark.kind === 'warning' ? 'warning' : 'error',
        message: [mark.message, mark.hint].filter(Boolean).join('\n'),
      }),
    );
    const failing = diagnostics.filter((_, i) => marks[i].kind === 'failure');
    this.view.dispatch(setDiagnostics(state, diagnostics), {
      effects: showFailures.of(failing.map(({ from }) => state.doc.lineAt(from).from)),
    });
  }

  /** Scrolls the editor, and not the page. */
  reveal(mark: Mark): void {
    const { scrollDOM, state } = this.view;
    const { top, bottom } = this.view.lineBlockAt(rangeOf(state.doc, mark).from);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight)
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }

  goTo(mark: Mark): void {
    this.view.dispatch({ selection: { anchor: rangeOf(this.view.state.doc, mark).from }, scrollIntoView: true });
    this.view.focus();
  }
}
