/** The CodeMirror editor. Tab leaves it, as it leaves any other field. */
import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { javascript } from '@codemirror/legacy-modes/mode/javascript';
import { sparql } from '@codemirror/legacy-modes/mode/sparql';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, type Extension, Prec } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { ServerError } from '../client/http.ts';
import type { Language } from '../client/query.ts';
import { div } from '../dom.ts';
import { completeGizmo, completeSparql } from './completions.ts';

// Nothing is chosen until an arrow key is pressed, so Enter never replaces what was typed.
const COMPLETION = { icons: false, selectOnOpen: false };

const LANGUAGES: Readonly<Record<Language, Extension>> = {
  sparql: [StreamLanguage.define(sparql), autocompletion({ ...COMPLETION, override: [completeSparql] })],
  gizmo: [StreamLanguage.define(javascript), autocompletion({ ...COMPLETION, override: [completeGizmo] })],
};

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
    this.clearError();
  }

  focus(): void {
    this.#view.focus();
  }

  clearError(): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, []));
  }

  /** Underlines the word at the error's place, or its whole line if it has no column. */
  markError({ line, column, message }: ServerError): void {
    if (line === undefined) return;
    const { state } = this.#view;
    const place = state.doc.line(Math.max(Math.min(line, state.doc.lines), 1));
    // The server counts columns in code points. An error past the end marks the last character.
    const offset = [...place.text]
      .slice(0, -1)
      .slice(0, (column ?? 1) - 1)
      .join('').length;
    const word = /^[\w?$:]+|^./u.exec(place.text.slice(offset))?.[0] ?? '';
    const from = place.from + offset;
    const to = column === undefined ? place.to : from + word.length;
    this.#view.dispatch(setDiagnostics(state, [{ from, to, severity: 'error', message }]), {
      effects: EditorView.scrollIntoView(from),
    });
  }
}
