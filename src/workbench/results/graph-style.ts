import type { StylesheetJson } from 'cytoscape';

/** A canvas cannot read CSS variables, so this is called again when the theme changes. */
export function graphStyle(): StylesheetJson {
  const page = getComputedStyle(document.documentElement);
  const css = (name: string): string => page.getPropertyValue(`--${name}`).trim();
  const text = {
    label: 'data(caption)',
    'font-family': css('sans'),
    'min-zoomed-font-size': 6,
    'text-background-color': css('surface'),
    'text-background-opacity': 0.85,
    'text-background-padding': '1px',
  };
  return [
    {
      selector: 'node',
      style: {
        ...text,
        width: 16,
        height: 16,
        color: css('ink'),
        'font-size': 11,
        'text-wrap': 'wrap',
        'text-max-width': '96px',
        'text-valign': 'bottom',
        'text-margin-y': 4,
        'text-events': 'yes',
        'background-color': css('accent'),
      },
    },
    { selector: '.bnode', style: { width: 10, height: 10, 'background-color': css('muted') } },
    {
      selector: '.literal, .triple',
      style: { width: 11, height: 11, shape: 'round-rectangle', 'background-color': css('warm') },
    },
    {
      selector: '.expanded',
      style: { 'border-width': 7, 'border-color': css('accent'), 'border-opacity': 0.3 },
    },
    { selector: 'node.pointed', style: { 'overlay-color': css('accent'), 'overlay-opacity': 0.2 } },
    {
      selector: 'edge',
      style: {
        ...text,
        width: 1,
        color: css('muted'),
        'font-size': 10,
        'curve-style': 'bezier',
        'text-rotation': 'autorotate',
        'line-color': css('line-strong'),
        'target-arrow-color': css('line-strong'),
        'target-arrow-shape': 'triangle',
        'arrow-scale': 0.8,
      },
    },
    { selector: '.repeated', style: { 'text-opacity': 0 } },
    { selector: 'edge.pointed', style: { 'text-opacity': 1, 'line-color': css('accent') } },
    { selector: '.pair', style: { 'line-style': 'dashed', 'target-arrow-shape': 'none' } },
  ];
}
