/** The addresses of the views. They lie in the fragment, which is never sent to a server. */
import type { Query } from './client/query.ts';
import { formatTerm, type Term } from './terms/term.ts';

export function nodeLink(term: Term): string {
  return `#/node?${new URLSearchParams({ term: formatTerm(term) })}`;
}

export function queryParameters({ language, text, unionGraph }: Query): URLSearchParams {
  return new URLSearchParams({ [language]: text, ...(unionGraph && { graphs: 'all' }) });
}

export const queryLink = (query: Query): string => `#/query?${queryParameters(query)}`;

export function queryIn(parameters: URLSearchParams): Query | undefined {
  const language = parameters.has('gizmo') ? 'gizmo' : 'sparql';
  const text = parameters.get(language);
  return text === null ? undefined : { language, text, unionGraph: parameters.get('graphs') === 'all' };
}

export function currentRoute(): { view: string; parameters: URLSearchParams } {
  const [, view = '', search] = /^#\/(\w*)\??(.*)$/s.exec(location.hash) ?? [];
  return { view, parameters: new URLSearchParams(search) };
}
