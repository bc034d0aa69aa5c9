/** The queries that were run in this browser, the latest first. */
import type { Query } from '../client/query.ts';
import { button, element, note, openDialog, span } from '../dom.ts';
import { queryIn, queryParameters } from '../links.ts';
import { recall, remember } from '../saved.ts';
import { shorten } from '../widgets/text.ts';

const MAX_ENTRIES = 50;
const MAX_TEXT_LENGTH = 20_000;

/** An entry is a query in the form that it has in a link, which has no line break. */
const entries = (): string[] => recall('history')?.split('\n') ?? [];

export function addToHistory(query: Query): void {
  if (query.text.length > MAX_TEXT_LENGTH) return;
  const latest = new Set([String(queryParameters(query)), ...entries()]);
  remember('history', [...latest].slice(0, MAX_ENTRIES).join('\n'));
}

function summaryOf({ text }: Query): string {
  return shorten(
    text
      .replace(/^\s*PREFIX\s+\S*\s*<[^>]*>/gim, '')
      .replace(/\s+/g, ' ')
      .trim(),
    240,
  );
}

export function showHistory(onChoose: (query: Query) => void): void {
  const queries = entries().flatMap((entry) => queryIn(new URLSearchParams(entry)) ?? []);
  const items = queries.map((query, at) => {
    const choose = (): void => {
      dialog.close();
      onChoose(query);
    };
    const choice = button(element('code', {}, summaryOf(query)), choose, { autofocus: at === 0 });
    choice.append(span('kind', query.language));
    return element('li', {}, choice);
  });
  const clear = button('Clear history', () => {
    remember('history', '');
    dialog.close();
  });
  const content =
    items.length > 0
      ? [element('ul', { class: 'history' }, ...items), clear]
      : [note('Nothing has run yet.')];
  const dialog = openDialog('History', ...content);
}
