/** A graph that grows where it is clicked. A list beside the canvas does the same for the keyboard. */
import { edgesAt, labelsOf } from '../client/edges.ts';
import { button, div, element, failureView, fill, span } from '../dom.ts';
import { nodeLink } from '../links.ts';
import { isResource, type Resource, type Term, type Triple } from '../terms/term.ts';
import { counted } from '../units.ts';
import { showValue } from '../widgets/term.ts';
import { visibleText } from '../widgets/text.ts';
import { Canvas, type DrawnNode } from './canvas.ts';
import type { Drawing } from './drawing.ts';

const EDGES_PER_CLICK = 25;
const ZOOM_STEP = 1.3;
const PAN_KEYS = new Map<string, [number, number]>([
  ['ArrowLeft', [60, 0]],
  ['ArrowRight', [-60, 0]],
  ['ArrowUp', [0, 60]],
  ['ArrowDown', [0, -60]],
]);

async function triplesAround(node: Term, skip: number, signal: AbortSignal): Promise<[Triple[], boolean]> {
  const page = { skip, limit: EDGES_PER_CLICK + 1 };
  const [out, into] = await Promise.all([
    edgesAt(node, 'out', [null], page, signal),
    edgesAt(node, 'in', [null], page, signal),
  ]);
  const triples = [
    ...out.slice(0, EDGES_PER_CLICK).map(({ predicate, id }) => ({ subject: node, predicate, object: id })),
    ...into.slice(0, EDGES_PER_CLICK).map(({ predicate, id }) => ({ subject: id, predicate, object: node })),
  ];
  return [triples, Math.max(out.length, into.length) > EDGES_PER_CLICK];
}

export class GraphView {
  readonly element: HTMLElement;
  readonly #signal: AbortSignal;
  readonly #canvas: Promise<Canvas>;
  readonly #list = element('ul', { class: 'nodes', 'aria-label': 'Nodes' });
  readonly #status = element('div', { class: 'note', 'aria-live': 'polite' }, 'Drawing…');
  /** How many edges of each side have been drawn, by the node's id. */
  readonly #expanded = new Map<string, number>();

  /** A node with its first edges. */
  static around(node: Resource, signal: AbortSignal): GraphView {
    const page = triplesAround(node, 0, signal);
    const drawing = page.then(([triples]) => ({ nodes: [node], triples, pairs: [] }));
    return new GraphView(drawing, signal, `At most ${EDGES_PER_CLICK} each way are drawn at first. `);
  }

  /** `remark` says what part of a larger whole the drawing is. */
  constructor(drawing: Promise<Drawing>, signal: AbortSignal, remark = '') {
    const label = 'Graph. The arrow keys move it.';
    const area = element('div', { class: 'canvas', tabindex: 0, role: 'application', 'aria-label': label });
    this.#signal = signal;
    this.#canvas = Canvas.open(area, signal);
    const zoom = div(
      'zoom',
      button('+', () => this.#use((canvas) => canvas.zoom(ZOOM_STEP)), { 'aria-label': 'Zoom in' }),
      button('−', () => this.#use((canvas) => canvas.zoom(1 / ZOOM_STEP)), { 'aria-label': 'Zoom out' }),
      button('Fit', () => this.#use((canvas) => canvas.fit())),
    );
    area.addEventListener('keydown', (event) => {
      const step = PAN_KEYS.get(event.key);
      if (!step) return;
      event.preventDefault();
      this.#use((canvas) => canvas.pan(...step));
    });
    this.element = div('graph', div('stage', area, zoom), this.#list, this.#status);
    Promise.all([this.#canvas, drawing])
      .then(async ([canvas, first]) => {
        canvas.onTap((node) => this.#activate(node));
        await this.#draw(canvas, first);
        const dashes = first.pairs.length > 0 ? 'A dashed line joins nodes of one row. ' : '';
        const hint = canvas.size.nodes > 0 ? 'Click a node to expand it.' : 'Select an IRI to see a graph.';
        this.#report(canvas, `${remark}${dashes}${hint}`);
      })
      .catch((error) => fill(this.#status, failureView(error)));
  }

  #use(action: (canvas: Canvas) => unknown): void {
    this.#canvas.then(action).catch((error) => fill(this.#status, failureView(error)));
  }

  #report({ size }: Canvas, remark: string): void {
    fill(this.#status, `${counted(size.nodes, 'node')}, ${counted(size.edges, 'edge')}. ${remark}`);
  }

  async #draw(canvas: Canvas, drawing: Drawing, around?: DrawnNode): Promise<void> {
    const terms = [...drawing.nodes, ...drawing.triples.flatMap(({ subject, object }) => [subject, object])];
    const labels = await labelsOf(terms, this.#signal);
    this.#signal.throwIfAborted();
    this.#list.append(...canvas.add(drawing, labels, around).map((node) => this.#entry(canvas, node)));
  }

  #entry(canvas: Canvas, node: DrawnNode): HTMLElement {
    const { term, caption } = node;
    const name = `${isResource(term) ? 'Expand' : 'Show'} ${caption}`;
    const activate = button(span(`dot ${term.type}`), () => this.#activate(node), { 'aria-label': name });
    activate.append(visibleText(caption));
    const page =
      isResource(term) && element('a', { href: nodeLink(term), 'aria-label': `Open ${caption}` }, 'Open');
    const entry = element('li', {}, activate, page);
    for (const type of ['focusin', 'focusout', 'mouseenter', 'mouseleave'])
      entry.addEventListener(type, () => canvas.mark(node, 'pointed', /in|enter/.test(type)));
    return entry;
  }

  #activate(node: DrawnNode): void {
    if (!isResource(node.term)) {
      showValue(node.term);
      return;
    }
    this.#use(async (canvas) => {
      const skip = this.#expanded.get(node.id) ?? 0;
      const [triples, hasMore] = await triplesAround(node.term, skip, this.#signal);
      await this.#draw(canvas, { nodes: [], triples, pairs: [] }, node);
      this.#expanded.set(node.id, skip + EDGES_PER_CLICK);
      canvas.mark(node, 'expanded');
      this.#report(
        canvas,
        hasMore
          ? `${node.caption} has more edges: click it again.`
          : `All edges of ${node.caption} are drawn.`,
      );
    });
  }
}
