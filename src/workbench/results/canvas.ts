/** Terms and edges on a Cytoscape canvas. */
import type { Core } from 'cytoscape';
import type { Labels } from '../client/edges.ts';
import { base64Of, byteLength } from '../terms/bytes.ts';
import { localName } from '../terms/names.ts';
import { formatTerm, isResource, type Term } from '../terms/term.ts';
import { formatSize } from '../units.ts';
import { shorten } from '../widgets/text.ts';
import type { Drawing } from './drawing.ts';
import { graphStyle } from './graph-style.ts';
import { arrange, EDGE_LENGTH } from './layout.ts';

export interface DrawnNode {
  readonly id: string;
  readonly term: Term;
  readonly caption: string;
}

const CAPTION_LENGTH = 28;
/** So many edges of one predicate at one node have a caption. The rest show theirs when pointed at. */
const CAPTIONS_PER_FAN = 3;
const PADDING = 16;
const MAX_FITTED_ZOOM = 1.1;
const GOLDEN_ANGLE = 2.4;

function captionOf(term: Term): string {
  if (term.type === 'uri') return localName(term.value);
  if (term.type !== 'literal') return formatTerm(term);
  const base64 = base64Of(term);
  return base64 === undefined ? `"${term.value}"` : formatSize(byteLength(base64));
}

export class Canvas {
  readonly #cy: Core;
  readonly #nodes = new Map<string, DrawnNode>();
  readonly #edges = new Set<string>();
  readonly #fans = new Map<string, number>();

  /** Cytoscape is fetched on first use. The canvas lasts until the signal aborts. */
  static async open(container: HTMLElement, signal: AbortSignal): Promise<Canvas> {
    const { default: cytoscape } = await import('cytoscape');
    signal.throwIfAborted();
    const cy = cytoscape({ container, style: graphStyle(), minZoom: 0.1, maxZoom: 3, autounselectify: true });
    addEventListener('themechange', () => cy.style(graphStyle()), { signal });
    signal.addEventListener('abort', () => cy.destroy());
    return new Canvas(cy);
  }

  private constructor(cy: Core) {
    this.#cy = cy;
    cy.on('mouseover mouseout', 'node', ({ target, type }) =>
      this.mark(target.scratch('drawn'), 'pointed', type === 'mouseover'),
    );
  }

  onTap(listener: (node: DrawnNode) => void): void {
    this.#cy.on('tap', 'node', ({ target }) => listener(target.scratch('drawn')));
  }

  mark({ id }: DrawnNode, state: 'expanded' | 'pointed', isOn = true): void {
    const node = this.#cy.getElementById(id);
    (state === 'pointed' ? node.union(node.connectedEdges()) : node).toggleClass(state, isOn);
  }

  get size(): { nodes: number; edges: number } {
    return { nodes: this.#nodes.size, edges: this.#edges.size };
  }

  /** Draws what is not there yet, around a node if one is given, and gives the new nodes. */
  add({ nodes, triples, pairs }: Drawing, labels: Labels, around?: DrawnNode): DrawnNode[] {
    const before = this.size;
    const centre = around ? { ...this.#cy.getElementById(around.id).position() } : { x: 0, y: 0 };
    // A literal belongs to its subject, so that a common one does not tie strangers together.
    const place = (term: Term, owner = ''): string => {
      const key = (isResource(term) ? '' : owner) + formatTerm(term);
      const known = this.#nodes.get(key);
      if (known) return known.id;
      const label = labels.get(key);
      const caption = shorten(label ?? captionOf(term), CAPTION_LENGTH);
      const drawn = { id: `n${this.#nodes.size}`, term, caption };
      const turn = this.#nodes.size - before.nodes;
      const radius = EDGE_LENGTH * Math.sqrt(turn + 1);
      this.#nodes.set(key, drawn);
      this.#cy.add({
        data: { id: drawn.id, caption: term.type === 'bnode' && label === undefined ? '' : caption },
        scratch: { drawn },
        classes: term.type,
        position: {
          x: centre.x + radius * Math.cos(turn * GOLDEN_ANGLE),
          y: centre.y + radius * Math.sin(turn * GOLDEN_ANGLE),
        },
      });
      return drawn.id;
    };
    for (const node of nodes) place(node);
    for (const { subject, predicate, object } of triples) {
      const source = place(subject);
      const isCaption = object.type === 'literal' && object.value === labels.get(formatTerm(subject));
      if (!isCaption) this.#join(source, place(object, source), predicate);
    }
    for (const [first, second] of pairs) this.#join(place(first), place(second));
    if (this.size.nodes > before.nodes) {
      arrange(this.#cy);
      this.fit();
    }
    return [...this.#nodes.values()].slice(before.nodes);
  }

  #join(source: string, target: string, predicate?: Term): void {
    const key = `${source} ${target} ${predicate && formatTerm(predicate)}`;
    if (this.#edges.has(key)) return;
    this.#edges.add(key);
    const caption = predicate ? shorten(captionOf(predicate), CAPTION_LENGTH) : '';
    const ranks = [`${source} from ${caption}`, `${target} to ${caption}`].map((fan) => {
      const rank = (this.#fans.get(fan) ?? 0) + 1;
      this.#fans.set(fan, rank);
      return rank;
    });
    const edge = this.#cy.add({ data: { source, target, caption }, classes: predicate ? '' : 'pair' });
    edge.toggleClass('repeated', Math.max(...ranks) > CAPTIONS_PER_FAN);
  }

  fit(): void {
    this.#cy.fit(undefined, PADDING);
    this.#cy.zoom(Math.min(this.#cy.zoom(), MAX_FITTED_ZOOM));
    this.#cy.center();
  }

  zoom(factor: number): void {
    const renderedPosition = { x: this.#cy.width() / 2, y: this.#cy.height() / 2 };
    this.#cy.zoom({ level: this.#cy.zoom() * factor, renderedPosition });
  }

  pan(x: number, y: number): void {
    this.#cy.panBy({ x, y });
  }
}
