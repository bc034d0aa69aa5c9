/** Runs one request at a time, and shows what comes of it. */
import type { Fault } from '../client/http.ts';
import { refreshInfo } from '../client/info.ts';
import { isUpdate, planOf, type Query, runQuery, runUpdate } from '../client/query.ts';
import type { Warned } from '../client/warnings.ts';
import { button, type Child, div, element, failureView, fill, note } from '../dom.ts';
import { answerTabs, describeAnswer } from '../results/answer-tabs.ts';
import { planView } from '../results/plan.ts';
import { warningsView } from '../results/warnings.ts';
import { counted, formatDuration } from '../units.ts';
import { type Tabs, tabsView } from '../widgets/tabs.ts';

interface Listeners {
  onFailure(query: Query, error: unknown): void;
  onWarnings(query: Query, warnings: readonly Fault[]): void;
  onChooseWarning(warning: Fault): void;
  onChooseAllGraphs(): void;
}

interface Outcome extends Warned {
  readonly summary: string;
  readonly tabs: Tabs;
}

const CANCELLED_UPDATE =
  'Cancelled. The update was applied whole or not at all: check the data to see which.';

export class Runner {
  readonly element: HTMLElement;
  readonly cancelButton = button('Cancel', () => this.#current.abort(), { disabled: true });
  readonly #tabList = div('');
  readonly #status = element('p', { class: 'note', role: 'status' });
  readonly #content = div('outcome');
  readonly #listeners: Listeners;
  /** Ends the request under way, or the views of its answer. */
  #current = new AbortController();
  #isUpdating = false;
  #rows = 0;
  #tab = 'Table';

  constructor(listeners: Listeners) {
    this.#listeners = listeners;
    const bar = div('results-bar', this.#tabList, this.#status);
    this.element = element('section', { class: 'results card', 'aria-label': 'Results' }, bar, this.#content);
  }

  /** Shows a message in place of the results. */
  say(...message: Child[]): void {
    if (!this.#isUpdating) this.#reset('', div('padded', ...message));
  }

  run(query: Query): Promise<void> {
    if (isUpdate(query)) return this.#start(query, (signal) => this.#update(query, signal));
    return this.#start(query, async (signal) => {
      const answer = await runQuery(query, signal, (rows) => {
        this.#rows = rows;
      });
      return {
        summary: describeAnswer(answer),
        tabs: answerTabs(query, answer, signal),
        warnings: answer.warnings,
      };
    });
  }

  explain(query: Query): Promise<void> {
    return this.#start(query, async (signal) => {
      if (isUpdate(query)) throw new Error('Only a query has a plan. The update was not run.');
      const plan = await planOf(query, 'plan', signal);
      return {
        summary: 'Planned',
        tabs: { Plan: () => planView(query, signal, plan) },
        warnings: plan.warnings,
      };
    });
  }

  async #update(update: Query, signal: AbortSignal): Promise<Outcome> {
    this.#isUpdating = true;
    try {
      const { added, deleted, warnings } = await runUpdate(update, signal);
      const verdict = `Added ${counted(added, 'quad')}, deleted ${counted(deleted, 'quad')}.`;
      return {
        summary: 'Updated',
        tabs: { Changes: () => div('padded', element('p', { class: 'verdict' }, verdict)) },
        warnings,
      };
    } catch (error) {
      throw signal.aborted ? new Error(CANCELLED_UPDATE) : error;
    } finally {
      this.#isUpdating = false;
      refreshInfo().catch(() => {});
    }
  }

  #reset(status: string, content?: HTMLElement): void {
    this.#current.abort();
    this.#current = new AbortController();
    this.#rows = 0;
    this.cancelButton.disabled = true;
    this.element.ariaBusy = 'false';
    fill(this.#tabList);
    fill(this.#status, status);
    fill(this.#content, content);
  }

  /** A new request takes the place of a query. An update is left to finish, so that its outcome is known. */
  async #start(query: Query, perform: (signal: AbortSignal) => Promise<Outcome>): Promise<void> {
    if (this.#isUpdating) return;
    const progress = note();
    this.#reset('Running…', div('padded', progress));
    const { signal } = this.#current;
    const isLatest = (): boolean => this.#current.signal === signal;
    const started = performance.now();
    const elapsed = (): string => formatDuration(performance.now() - started);
    const ticker = setInterval(() => fill(progress, `${counted(this.#rows, 'row')} after ${elapsed()}`), 250);
    this.cancelButton.disabled = false;
    this.element.ariaBusy = 'true';
    try {
      const outcome = await perform(signal);
      if (!isLatest()) return;
      this.#show(outcome, elapsed());
      this.#listeners.onWarnings(query, outcome.warnings);
    } catch (error) {
      if (!isLatest()) return;
      if (error === signal.reason) return this.#reset(`Cancelled after ${elapsed()}`);
      this.#reset(signal.aborted ? 'Cancelled' : 'Failed', div('padded scrolls', failureView(error)));
      this.#listeners.onFailure(query, error);
    } finally {
      clearInterval(ticker);
    }
  }

  #show({ summary, tabs, warnings }: Outcome, elapsed: string): void {
    const remark = warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '';
    const { list, panels } = tabsView(tabs, this.#tab, (name) => {
      this.#tab = name === 'Graph' ? name : 'Table';
    });
    this.cancelButton.disabled = true;
    this.element.ariaBusy = 'false';
    fill(this.#status, `${summary} in ${elapsed}${remark}`);
    fill(this.#tabList, list);
    fill(
      this.#content,
      warnings.length > 0 &&
        warningsView(warnings, this.#listeners.onChooseWarning, this.#listeners.onChooseAllGraphs),
      panels,
    );
  }
}
