/** The page of one node or value: its edges out and in, by predicate. */
import type { Tally } from '../client/catalog.ts';
import { type Direction, type Edge, edgesAt, type Labels, labelsOf, predicatesAt } from '../client/edges.ts';
import {
  awaiting,
  button,
  type Child,
  copyButton,
  div,
  element,
  failureView,
  fill,
  note,
  span,
} from '../dom.ts';
import { GraphView } from '../results/graph.ts';
import { localName } from '../terms/names.ts';
import { formatTerm, isResource, type Resource, type Term } from '../terms/term.ts';
import { formatCount } from '../units.ts';
import { tabsView } from '../widgets/tabs.ts';
import { kindBadge, termDetail, termLink, termView } from '../widgets/term.ts';
import { shorten, visibleText } from '../widgets/text.ts';

const FIRST_EDGES = 10;
const MORE_EDGES = 100;

interface Side {
  readonly node: Term;
  readonly direction: Direction;
  readonly signal: AbortSignal;
}

async function pageOf(side: Side, via: Resource[], skip: number, limit: number): Promise<[Edge[], Labels]> {
  const edges = await edgesAt(side.node, side.direction, via, { skip, limit }, side.signal);
  return [
    edges,
    await labelsOf(
      edges.map(({ id }) => id),
      side.signal,
    ),
  ];
}

function edgeItems(edges: readonly Edge[], labels: Labels): HTMLElement[] {
  return edges.map(({ id, graph }) => {
    const label = isResource(id) ? labels.get(formatTerm(id)) : undefined;
    return element('li', {}, termView(id, label), graph && span('in-graph', 'in', termLink(graph)));
  });
}

function groupView(side: Side, { term, count }: Tally<Resource>, items: HTMLElement[]): HTMLElement {
  const list = element('ul', {}, ...items);
  const failure = div('');
  let isBusy = false;
  const more = button('Show more', async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      const added = edgeItems(...(await pageOf(side, [term], list.children.length, MORE_EDGES)));
      list.append(...added);
      added[0]?.querySelector<HTMLElement>('.term')?.focus();
      more.hidden = added.length < MORE_EDGES || list.children.length >= count;
      fill(failure);
    } catch (error) {
      fill(failure, failureView(error));
    }
    isBusy = false;
  });
  const heading = element('dt', {}, termLink(term), count > 1 && span('count', formatCount(count)));
  return div('group', heading, element('dd', {}, list, count > items.length && more, failure));
}

async function sideContent(side: Side): Promise<Child[]> {
  const { tallies, isCut } = await predicatesAt(side.node, side.direction, side.signal);
  if (tallies.length === 0) return [note('None.')];
  const [edges, labels] = await pageOf(
    side,
    tallies.map(({ term }) => term),
    0,
    FIRST_EDGES,
  );
  const groups = tallies.map((tally) => {
    const own = edges.filter(({ predicate }) => predicate.value === tally.term.value);
    return groupView(side, tally, edgeItems(own, labels));
  });
  return [
    element('dl', {}, ...groups),
    isCut && note(`Only the first ${tallies.length} predicates are shown.`),
  ];
}

function sideView(side: Side): HTMLElement {
  const title = side.direction === 'out' ? 'Outgoing' : 'Incoming';
  const content = awaiting(sideContent(side));
  return element('section', { class: 'card edges', 'aria-label': title }, element('h2', {}, title), content);
}

function resourceContent(node: Resource, signal: AbortSignal): Child[] {
  const title = element(
    'h1',
    {},
    visibleText(node.type === 'uri' ? localName(node.value) : formatTerm(node)),
  );
  labelsOf([node], signal).then(([named]) => named && fill(title, visibleText(shorten(named[1], 200))));
  const name = node.type === 'uri' ? node.value : formatTerm(node);
  const onTheWeb =
    node.type === 'uri' &&
    /^https?:\/\//i.test(name) &&
    element('a', { href: name, target: '_blank', rel: 'noopener noreferrer' }, 'Open on the web');
  const { list, panels } = tabsView(
    {
      Edges: () =>
        div(
          'sections',
          sideView({ node, direction: 'out', signal }),
          sideView({ node, direction: 'in', signal }),
        ),
      Graph: () => div('card', GraphView.around(node, signal).element),
    },
    'Edges',
  );
  const copy = copyButton('Copy', () => name);
  return [
    title,
    div('actions', element('code', {}, visibleText(name)), kindBadge(node), copy, onTheWeb),
    list,
    panels,
  ];
}

export function nodeView(node: Term, signal: AbortSignal): HTMLElement {
  if (isResource(node)) return div('page node', ...resourceContent(node, signal));
  const title = element('h1', {}, 'Value ', kindBadge(node));
  return div('page node', title, ...termDetail(node), sideView({ node, direction: 'in', signal }));
}
