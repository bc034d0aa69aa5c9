/** A graph that grows where it is clicked. A list beside the canvas does the same for the keyboard. */
import { labelsOf } from '../client/edges.ts';
import { button, div, element, failureView, fill, span } from '../dom.ts';
import { nodeLink } from '../links.ts';
import { isResource, type Resource } from '../terms/term.ts';
import { counted } from '../units.ts';
import { showValue } from '../widgets/term.ts';
import { visibleText } from '../widgets/text.ts';
import { Canvas, type DrawnNode } from './canvas.ts';
import { type Drawing, neighbourhood } from './drawing.ts';

const ZOOM_STEP = 1.3;
const PAN_KEYS = new Map<string, [number, number]>([
  ['ArrowLeft', [60, 0]],
  ['ArrowRight', [-60, 0]],
  ['ArrowUp', [0, 60]],
  ['ArrowDown', [0, -60]],
]);

export class GraphView {
  readonly element: HTMLElement;
  readonly #signal: AbortSignal;
  readonly #canvas: Promise<Canvas>;
  readonly #list = element('ul', { class: 'nodes', 'aria-label': 'Nodes' });
  readonly #status = element('div', { class: 'note', 'aria-live': 'polite' }, 'Drawing…');
  readonly #firstNodes: Promise<DrawnNode[]>;
  /** How often each has been expanded, by the node's id. */
  readonly #expanded = new Map<string, number>();

  /** One node, expanded. */
  static around(node: Resource, signal: AbortSignal): GraphView {
    const view = new GraphView(Promise.resolve({ nodes: [node], triples: [], pairs: [] }), signal);
    view.#firstNodes.then(([only]) => only && view.#activate(only));
    return view;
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
    this.#firstNodes = Promise.all([this.#canvas, drawing])
      .then(async ([canvas, first]) => {
        canvas.onTap((node) => this.#activate(node));
        const drawn = await this.#draw(canvas, first);
        const dashes = first.pairs.length > 0 ? 'A dashed line joins nodes of one row. ' : '';
        const hint = canvas.size.nodes > 0 ? 'Click a node to expand it.' : 'Select an IRI to see a graph.';
        this.#report(canvas, `${remark}${dashes}${hint}`);
        return drawn;
      })
      .catch((error) => {
        fill(this.#status, failureView(error));
        return [];
      });
  }

  #use(action: (canvas: Canvas) => unknown): void {
    this.#canvas.then(action).catch((error) => fill(this.#status, failureView(error)));
  }

  #report({ size }: Canvas, remark: string): void {
    fill(this.#status, `${counted(size.nodes, 'node')}, ${counted(size.edges, 'edge')}. ${remark}`);
  }

  async #draw(canvas: Canvas, drawing: Drawing, around?: DrawnNode): Promise<DrawnNode[]> {
    const terms = [...drawing.nodes, ...drawing.triples.flatMap(({ subject, object }) => [subject, object])];
    const labels = await labelsOf(terms, this.#signal);
    this.#signal.throwIfAborted();
    const added = canvas.add(drawing, labels, around);
    this.#list.append(...added.map((node) => this.#entry(canvas, node)));
    return added;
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
      const page = this.#expanded.get(node.id) ?? 0;
      const { triples, hasMore } = await neighbourhood(node.term, page, this.#signal);
      await this.#draw(canvas, { nodes: [], triples, pairs: [] }, node);
      this.#expanded.set(node.id, page + 1);
      canvas.mark(node, 'expanded');
      this.#report(
        canvas,
        hasMore
          ? `${node.caption} has more edges: click it to draw them.`
          : `All edges of ${node.caption} are drawn.`,
      );
    });
  }
}
