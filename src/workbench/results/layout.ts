/** Where the nodes of a graph go. */
import type { Core } from 'cytoscape';

export const EDGE_LENGTH = 70;

/** The area that a node and its caption need, in square pixels, and the most that it is given. */
const LEAST_ROOM = 8000;
const MOST_ROOM = 30_000;

/** Stretches the nodes over a box of the canvas's shape, so that the captions are as large as can be. */
function spread(cy: Core): void {
  const nodes = cy.nodes();
  const area = cy.width() * cy.height();
  const { x1, y1, w, h } = nodes.boundingBox({ includeLabels: false });
  const room = Math.min(Math.max((0.7 * area) / nodes.length, LEAST_ROOM), MOST_ROOM);
  const scale = Math.sqrt((room * nodes.length) / area);
  nodes.positions((node) => ({
    x: ((node.position('x') - x1) / w) * cy.width() * scale,
    y: ((node.position('y') - y1) / h) * cy.height() * scale,
  }));
}

/** Moves the nodes by force, from where they are. */
export function arrange(cy: Core): void {
  cy.resize();
  cy.layout({
    name: 'cose',
    animate: false,
    fit: false,
    nodeDimensionsIncludeLabels: true,
    idealEdgeLength: () => EDGE_LENGTH,
    componentSpacing: EDGE_LENGTH,
    // A round costs the square of the number of nodes.
    numIter: Math.max(Math.min(Math.round(6e6 / cy.nodes().length ** 2), 1000), 10),
  }).run();
  if (cy.width() * cy.height() > 0) spread(cy);
}
