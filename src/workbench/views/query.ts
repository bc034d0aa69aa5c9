/** The editor and its results. They are kept while another view is shown. */
import { type Fault, ServerError } from '../client/http.ts';
import { isUpdate, type Language, type Query } from '../client/query.ts';
import { button, copyButton, div, element, note, openDialog, span } from '../dom.ts';
import { Editor, type Severity } from '../editor/editor.ts';
import { addToHistory, showHistory } from '../editor/history.ts';
import { queryIn, queryLink, queryParameters } from '../links.ts';
import { recall, remember } from '../saved.ts';
import { Runner } from './runner.ts';

const RUN_KEYS = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘ Enter' : 'Ctrl+Enter';

function showLink(query: Query): void {
  const link = new URL(location.pathname + queryLink(query), location.href).href;
  const field = element('input', { readonly: true, autofocus: true, value: link, 'aria-label': 'Link' });
  const hint = note(
    'The link holds the text and no token. A query runs when it is opened; an update never does.',
  );
  openDialog(
    'Share',
    hint,
    div(
      'fields',
      field,
      copyButton('Copy', () => link),
    ),
  );
  field.select();
}

export class QueryView {
  readonly element: HTMLElement;
  readonly #editor = new Editor({ onRun: () => this.#run(), onChange: () => this.#keepDraft() });
  readonly #runner = new Runner({
    onFailure: (query, error) => this.#mark(query, 'error', error instanceof ServerError ? [error] : []),
    onWarnings: (query, warnings) => this.#mark(query, 'warning', warnings),
    onChooseWarning: (warning) => this.#editor.goTo(warning),
    onChooseAllGraphs: () => {
      this.#unionGraph.checked = true;
      this.#keepDraft();
      this.#run();
    },
  });
  readonly #unionGraph = element('input', { type: 'checkbox' });
  readonly #languages: Record<Language, HTMLElement> = {
    sparql: button('SPARQL', () => this.#switchTo('sparql')),
    gizmo: button('Gizmo', () => this.#switchTo('gizmo')),
  };
  readonly #drafts: Record<Language, string> = {
    sparql: 'SELECT * {\n  ?subject ?predicate ?object\n}\nLIMIT 100',
    gizmo: 'g.V().tag("subject").out(null, "predicate").getLimit(100)',
  };
  #language: Language = 'sparql';

  constructor() {
    const explain = (): void => {
      this.#editor.clearMarks();
      this.#runner.explain(this.#query);
    };
    const recallQuery = (query: Query): void => {
      this.#set(query);
      this.#editor.focus();
    };
    const settings = div(
      'actions bar',
      element(
        'div',
        { class: 'segments', role: 'group', 'aria-label': 'Language' },
        ...Object.values(this.#languages),
      ),
      element(
        'label',
        { title: 'Query the union of all graphs as the default graph' },
        this.#unionGraph,
        'All graphs',
      ),
      span('spacer'),
      button('History', () => showHistory(recallQuery)),
      button('Share', () => showLink(this.#query)),
    );
    const commands = div(
      'actions bar',
      button('Run', () => this.#run(), { class: 'primary' }),
      this.#runner.cancelButton,
      button('Explain', explain),
      span('note keys', `${RUN_KEYS} runs, Ctrl+Space completes`),
    );
    this.element = div('query', div('card', settings, this.#editor.element, commands), this.#runner.element);
    this.#unionGraph.addEventListener('change', () => this.#keepDraft());
    this.#set(
      queryIn(new URLSearchParams(recall('draft'))) ?? { language: 'sparql', text: this.#drafts.sparql },
    );
    const overview = element('a', { href: '#/overview' }, 'overview');
    this.#runner.say(note('Run the query, or take one from the ', overview, ', drawn from your data.'));
  }

  /** Takes the text of a link, and runs it unless it is an update. */
  open(query: Query): void {
    this.#set(query);
    if (!isUpdate(this.#query)) this.#run();
    else
      this.#runner.say(note('This link holds an update, which has not been run. Read it before you run it.'));
  }

  get #query(): Query {
    return { language: this.#language, text: this.#editor.text, unionGraph: this.#unionGraph.checked };
  }

  #set({ language, text, unionGraph = false }: Query): void {
    this.#language = language;
    this.#unionGraph.checked = unionGraph;
    this.#unionGraph.disabled = language === 'gizmo';
    for (const [name, choice] of Object.entries(this.#languages))
      choice.ariaPressed = String(name === language);
    this.#editor.set(language, text);
  }

  /** Places hold only for the text that was run. */
  #mark({ text }: Query, severity: Severity, faults: readonly Fault[]): void {
    if (text === this.#editor.text) this.#editor.mark(severity, faults);
  }

  #switchTo(language: Language): void {
    this.#set({ ...this.#query, language, text: this.#drafts[language] });
  }

  #keepDraft(): void {
    this.#drafts[this.#language] = this.#editor.text;
    remember('draft', String(queryParameters(this.#query)));
  }

  #run(): void {
    this.#editor.clearMarks();
    addToHistory(this.#query);
    this.#runner.run(this.#query);
  }
}
