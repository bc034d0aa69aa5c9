import type { Headline, Ratio } from './headline.ts';

const MARGIN = 16;
const PLOT_WIDTH = 440;
const TOP = 44;
const ROW_HEIGHT = 42;
const BAR_HEIGHT = 14;
/** Room for a figure at the end of a bar. */
const FIGURE_WIDTH = 64;
/** An estimate that errs on the wide side, as the reader's font is not known. */
const CHARACTER_WIDTH = 7;

/** It has a background of its own, in case the page's theme is not the system's. */
const STYLE = `
  text { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .small { font-size: 12px }
  .page { fill: #fff } .grid { stroke: #dde1e6 } .parity { stroke: #1f2328; stroke-width: 1.5 }
  .series0 { fill: #1f66c1 } .series1 { fill: #e08a1e }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .page { fill: #0d1117 } .grid { stroke: #30363d } .parity { stroke: #e6edf3 }
    .series0 { fill: #4c93ea } .series1 { fill: #f2b45a }
  }
`;

function escapeXml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function text(x: number, y: number, content: string, anchor = 'start', small = false): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${small ? ' class="small"' : ''}>${escapeXml(content)}</text>`;
}

function box(x: number, y: number, width: number, series: number): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${BAR_HEIGHT}" class="series${series}"/>`;
}

/** Round numbers that span the values and 1: steps of 1, 2 and 5, or of 10 if those would crowd. */
function ticksFor(values: readonly number[]): number[] {
  const [least, most] = [Math.min(1, ...values), Math.max(2, ...values)];
  const steps = most / least > 1000 ? [1] : [1, 2, 5];
  const all = Array.from({ length: 19 }, (_, at) => steps.map((step) => Number(`${step}e${at - 9}`))).flat();
  return all.slice(
    all.findLastIndex((tick) => tick <= least),
    all.findIndex((tick) => tick >= most) + 1,
  );
}

/** Horizontal bars on a log scale, which grow from a line at 1: to the right for a win, to the left for a loss. */
export function drawBars({ series, rows }: Headline): string {
  const ticks = ticksFor(rows.flatMap(({ ratios }) => ratios.flatMap((ratio) => ratio?.value ?? [])));
  const labelsEnd = MARGIN + CHARACTER_WIDTH * Math.max(...rows.map(({ label }) => label.length));
  const left = labelsEnd + MARGIN;
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const [width, height] = [left + PLOT_WIDTH + FIGURE_WIDTH, bottom + 52];
  const span = Math.log(ticks[ticks.length - 1] / ticks[0]);
  const xOf = (value: number): number => Math.round(left + (PLOT_WIDTH * Math.log(value / ticks[0])) / span);
  const rule = (value: number, kind: string): string =>
    `<path d="M${xOf(value)} ${TOP}V${bottom}" class="${kind}"/>`;

  function bar({ value, text: figure }: Ratio, y: number, index: number): string {
    const [from, to] = [xOf(Math.min(1, value)), xOf(Math.max(1, value))];
    return box(from, y, to - from, index) + text(to + 5, y + 11, figure, 'start', true);
  }

  const legend = series.map((name, index) => {
    const x = left + index * (40 + CHARACTER_WIDTH * series[0].length);
    return box(x, MARGIN, BAR_HEIGHT, index) + text(x + 20, MARGIN + 12, name);
  });
  const measures = rows.map(({ label, ratios }, at) => {
    const middle = TOP + (at + 0.5) * ROW_HEIGHT;
    const bars = ratios.map((ratio, index) =>
      ratio ? bar(ratio, middle + (index - 1) * (BAR_HEIGHT + 2) + 1, index) : '',
    );
    return text(labelsEnd, middle + 4, label, 'end') + bars.join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    '<title>Quadrat against its peers, as ratios</title>',
    `<style>${STYLE}</style>`,
    `<rect width="${width}" height="${height}" rx="6" class="page"/>`,
    ...legend,
    ...ticks.map(
      (tick) =>
        rule(tick, 'grid') + text(xOf(tick), bottom + 16, `${tick.toLocaleString('en')}×`, 'middle', true),
    ),
    ...measures,
    rule(1, 'parity'),
    text(
      left + PLOT_WIDTH / 2,
      bottom + 38,
      'Log scale. Right of the line at 1×, Quadrat is ahead.',
      'middle',
      true,
    ),
    '</svg>\n',
  ].join('\n');
}
