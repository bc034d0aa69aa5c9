/** The CodeMirror editor. Tab leaves it, as it leaves any other field. */
import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { javascript } from '@codemirror/legacy-modes/mode/javascript';
import { forEachDiagnostic, lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, type Extension, Prec, type Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { Fault } from '../client/http.ts';
import type { Language } from '../client/query.ts';
import { div } from '../dom.ts';
import { completeGizmo, completeSparql } from './completions.ts';
import { sparqlMode } from './sparql-mode.ts';

export type Severity = 'error' | 'warning';

// Nothing is chosen until an arrow key is pressed, so Enter never replaces what was typed.
const COMPLETION = { icons: false, selectOnOpen: false };

const LANGUAGES: Readonly<Record<Language, Extension>> = {
  sparql: [StreamLanguage.define(sparqlMode), autocompletion({ ...COMPLETION, override: [completeSparql] })],
  gizmo: [StreamLanguage.define(javascript), autocompletion({ ...COMPLETION, override: [completeGizmo] })],
};

/** The word at a place, or its whole line if it has no column. */
function rangeAt(text: Text, line: number, column: number | undefined): { from: number; to: number } {
  const place = text.line(Math.max(Math.min(line, text.lines), 1));
  // The server counts columns in code points. A place past the end marks the last character.
  const offset = [...place.text]
    .slice(0, -1)
    .slice(0, (column ?? 1) - 1)
    .join('').length;
  const word = /^[\w?$:]+|^./u.exec(place.text.slice(offset))?.[0] ?? '';
  const from = place.from + offset;
  return { from, to: column === undefined ? place.to : from + word.length };
}

export class Editor {
  readonly element = div('editor');
  readonly #language = new Compartment();
  readonly #view: EditorView;

  constructor(listeners: { onRun: () => void; onChange: () => void }) {
    const run = (): boolean => {
      listeners.onRun();
      return true;
    };
    this.#view = new EditorView({
      parent: this.element,
      extensions: [
        this.#language.of([]),
        Prec.highest(keymap.of([{ key: 'Mod-Enter', run }])),
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        history(),
        lineNumbers(),
        lintGutter(),
        closeBrackets(),
        bracketMatching(),
        highlightSpecialChars(),
        syntaxHighlighting(classHighlighter),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Query' }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && listeners.onChange()),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Replaces the text, in a step that can be undone. */
  set(language: Language, text: string): void {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: text },
      effects: this.#language.reconfigure(LANGUAGES[language]),
    });
    this.clearMarks();
  }

  focus(): void {
    this.#view.focus();
  }

  clearMarks(): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, []));
  }

  /** Underlines the places of the faults, and brings the first into sight. */
  mark(severity: Severity, faults: readonly Fault[]): void {
    const { state } = this.#view;
    const marks = faults.flatMap(({ line, column, message }) =>
      line === undefined ? [] : [{ ...rangeAt(state.doc, line, column), severity, message }],
    );
    if (marks.length === 0) return;
    this.#view.dispatch(setDiagnostics(state, marks), { effects: EditorView.scrollIntoView(marks[0].from) });
  }

  /** Puts the cursor at a fault's mark, wherever edits have moved that. */
  goTo({ message }: Fault): void {
    forEachDiagnostic(this.#view.state, (mark, from) => {
      if (mark.message === message)
        this.#view.dispatch({ selection: { anchor: from }, scrollIntoView: true });
    });
    this.focus();
  }
}
