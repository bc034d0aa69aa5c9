import { currentInfo, currentPrefixes } from '../client/info.ts';
import { button, element, fill, span } from '../dom.ts';
import { formatTerm, iri } from '../terms/term.ts';
import { toggleTheme } from '../theme.ts';
import { counted } from '../units.ts';

const VIEWS = { query: 'Query', overview: 'Overview', load: 'Load' };

/** What was typed, as a term in N-Quads syntax. Words that are no IRI are looked up as a string. */
function termTyped(text: string): string {
  if (/^(?:<|"|_:)/.test(text)) return text;
  const [, prefix, local] = /^([\w.+-]*):(\S*)$/.exec(text) ?? [];
  if (prefix === undefined) return formatTerm({ type: 'literal', value: text });
  const namespace = currentPrefixes().get(prefix);
  return formatTerm(iri(namespace === undefined || local.startsWith('//') ? text : namespace + local));
}

function finder(): HTMLElement {
  const label = 'Go to an IRI or an exact text';
  const field = element('input', {
    type: 'search',
    placeholder: label,
    'aria-label': label,
    spellcheck: 'false',
  });
  const form = element('form', { role: 'search' }, field);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const text = field.value.trim();
    if (text) location.hash = `/node?${new URLSearchParams({ term: termTyped(text) })}`;
  });
  return form;
}

/** The bar at the top, and a function that marks the current view in it. */
export function headerView(): { header: HTMLElement; markCurrent: (view: string) => void } {
  const links = Object.entries(VIEWS).map(([view, name]) =>
    element('a', { class: 'tab', href: `#/${view}` }, name),
  );
  const size = span('note size');
  addEventListener('infochange', async () => {
    const { stats, readOnly } = await currentInfo();
    fill(size, counted(stats.quads, 'quad'), readOnly && span('kind', 'read-only'));
  });
  const header = element(
    'header',
    { class: 'top' },
    span('brand', element('img', { src: 'assets/icon.svg', alt: '' }), 'Quadrat'),
    element('nav', {}, ...links),
    finder(),
    size,
    button(span('half-moon'), toggleTheme, {
      class: 'theme',
      'aria-label': 'Light or dark',
      title: 'Light or dark',
    }),
  );
  const markCurrent = (view: string): void => {
    for (const link of links) link.ariaCurrent = link.hash === `#/${view}` ? 'page' : null;
  };
  return { header, markCurrent };
}
