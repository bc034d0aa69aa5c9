/** The size of the store, its graphs, classes and predicates, and queries to begin with. */
import { classes, MAX_TALLIES, namedGraphs, predicates, typePredicate } from '../client/catalog.ts';
import { type Info, refreshInfo } from '../client/info.ts';
import { type Query, select } from '../client/query.ts';
import { awaiting, button, type Child, div, element, note, span } from '../dom.ts';
import { queryLink } from '../links.ts';
import { iri, RDF, type Term } from '../terms/term.ts';
import { formatCount, formatSize } from '../units.ts';
import { termLink } from '../widgets/term.ts';
import { Starters } from './starters.ts';

interface Line {
  /** `undefined` is the default graph. */
  readonly term: Term | undefined;
  readonly count: number;
}

const FIRST_LINES = 12;

function figures({ stats }: Info): HTMLElement {
  const { quads, graphs, predicates, values, diskBytes } = stats;
  const shown = Object.entries({
    Quads: quads,
    'Named graphs': graphs,
    Predicates: predicates,
    Values: values,
  }).map(([name, count]) => [name, formatCount(count)]);
  if (typeof diskBytes === 'number') shown.push(['On disk', formatSize(diskBytes)]);
  const cards = shown.map(([name, figure]) =>
    div('card', element('dt', {}, name), element('dd', {}, figure)),
  );
  return element('dl', { class: 'figures' }, ...cards);
}

/** Each count links to a query for what it counts. */
function tallyList<Each extends Line>(lines: readonly Each[], queryFor: (line: Each) => Query): Child[] {
  const most = Math.max(...lines.map(({ count }) => count), 1);
  const itemOf = (line: Each): HTMLElement => {
    const count = element(
      'a',
      { href: queryLink(queryFor(line)), title: 'Query these' },
      formatCount(line.count),
    );
    const item = element('li', {}, line.term ? termLink(line.term) : span('', 'The default graph'), count);
    item.style.setProperty('--share', `${(100 * line.count) / most}%`);
    return item;
  };
  const list = element('ul', { class: 'tallies' }, ...lines.slice(0, FIRST_LINES).map(itemOf));
  const label = `Show ${lines.length < MAX_TALLIES ? 'all' : 'the commonest'} ${formatCount(lines.length)}`;
  const more = button(label, () => {
    list.append(...lines.slice(FIRST_LINES).map(itemOf));
    list.children[FIRST_LINES].querySelector('a')?.focus();
    more.remove();
  });
  return [list, lines.length > FIRST_LINES && more];
}

async function graphList(starters: Starters, signal: AbortSignal): Promise<Child[]> {
  const text = 'SELECT (COUNT(*) AS ?count) { ?s ?p ?o }';
  const [[{ count }], named] = await Promise.all([
    select({ language: 'sparql', text }, signal),
    namedGraphs(),
  ]);
  const lines: Line[] = [{ term: undefined, count: Number(count.value) }, ...named];
  return tallyList(lines, ({ term }) => starters.contents(term));
}

async function classList(starters: Starters): Promise<Child[]> {
  const [found, type] = await Promise.all([classes(), typePredicate()]);
  if (found.length === 0) return [note('Nothing has an rdf:type.')];
  return [
    ...tallyList(found, ({ term }) => starters.instances(term)),
    type !== `${RDF}type` &&
      note('Nothing has an rdf:type, so these are the objects of ', termLink(iri(type))),
  ];
}

async function starterList(starters: Starters, signal: AbortSignal): Promise<HTMLElement[]> {
  return (await starters.suggestions(signal)).map(({ title, query }) =>
    element(
      'a',
      { class: 'card', href: queryLink(query) },
      element('strong', {}, title),
      element('code', {}, query.text),
    ),
  );
}

async function contentOf(signal: AbortSignal): Promise<Child[]> {
  const info = await refreshInfo();
  if (info.stats.quads === 0)
    return [
      figures(info),
      note('The store is empty. ', !info.readOnly && element('a', { href: '#/load' }, 'Load a file.')),
    ];
  const starters = Starters.open();
  const section = (title: string, list: (starters: Starters) => Promise<Child[]>): HTMLElement =>
    element(
      'section',
      { class: 'card', 'aria-label': title },
      element('h2', {}, title),
      awaiting(starters.then(list)),
    );
  return [
    figures(info),
    div(
      'columns',
      section('Predicates', async (made) => tallyList(await predicates(), ({ term }) => made.uses(term))),
      section('Classes', classList),
      section('Graphs', (made) => graphList(made, signal)),
    ),
    element('h2', {}, 'Starter queries'),
    awaiting(
      starters.then((made) => starterList(made, signal)),
      'starters',
    ),
  ];
}

export function overviewView(signal: AbortSignal): HTMLElement {
  return div('page', element('h1', {}, 'Overview'), awaiting(contentOf(signal), 'sections'));
}
