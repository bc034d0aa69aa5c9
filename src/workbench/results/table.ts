/** A grid that has elements only for the rows in sight. It is one tab stop, and the arrows move within it. */
import type { Table } from '../client/answer.ts';
import { div, element, fill, span } from '../dom.ts';
import { base64Of } from '../terms/bytes.ts';
import type { Term } from '../terms/term.ts';
import { formatCount } from '../units.ts';
import { kindOf } from '../widgets/kind.ts';
import { termView } from '../widgets/term.ts';

const ROW_HEIGHT = 28;
const SPARE_ROWS = 10;
const MEASURED_ROWS = 200;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

function lengthOf(term: Term | undefined): number {
  if (!term) return 0;
  if (term.type === 'triple') return Infinity;
  return (base64Of(term) === undefined ? term.value.length : 28) + kindOf(term).length;
}

/** Columns share the width by the length of their first values. */
function columnWidths({ columns, rows }: Table): { template: string; least: string } {
  const sample = rows.slice(0, MEASURED_ROWS);
  const wanted = columns.map((name, at) =>
    clamp(Math.max(name.length, ...sample.map((row) => lengthOf(row[at]))) + 5, 12, 80),
  );
  const least = wanted.map((width) => Math.min(width, 26));
  const numbers = formatCount(rows.length).length + 3;
  return {
    template: `${numbers}ch ${wanted.map((width, at) => `minmax(${least[at]}ch, ${width}fr)`).join(' ')}`,
    least: `${least.reduce((total, width) => total + width, numbers)}ch`,
  };
}

export class TableView {
  readonly element: HTMLElement;
  readonly #table: Table;
  readonly #body = element('div', { class: 'rows', role: 'rowgroup' });
  #drawn = new Map<number, HTMLElement>();
  #cursor = { row: 0, column: 0 };
  #scrollTop = 0;

  constructor(table: Table) {
    this.#table = table;
    const names = ['#', ...table.columns].map((name) => element('div', { role: 'columnheader' }, name));
    this.element = element(
      'div',
      { class: 'grid', role: 'grid', tabindex: 0, 'aria-label': 'Results' },
      element('div', { role: 'row', class: 'head', 'aria-rowindex': 1 }, ...names),
      this.#body,
    );
    const { template, least } = columnWidths(table);
    this.element.ariaRowCount = String(table.rows.length + 1);
    this.element.style.setProperty('--columns', template);
    this.element.style.setProperty('--least-width', least);
    this.element.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    this.#body.style.height = `${table.rows.length * ROW_HEIGHT}px`;
    this.element.addEventListener('scroll', () => this.#draw());
    this.element.addEventListener('keydown', (event) => this.#onKey(event));
    // An element forgets its scroll position while it is out of the page.
    new ResizeObserver(() => {
      this.element.scrollTop ||= this.#scrollTop;
      this.#draw();
    }).observe(this.element);
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.element;
    if (clientHeight === 0) return;
    this.#scrollTop = scrollTop;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const end = Math.min(
      Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS,
      this.#table.rows.length,
    );
    const wanted = Array.from({ length: end - first }, (_, at) => first + at);
    if (wanted.length !== this.#drawn.size || !this.#drawn.has(first)) {
      this.#drawn = new Map(wanted.map((row) => [row, this.#drawn.get(row) ?? this.#rowView(row)]));
      fill(this.#body, ...this.#drawn.values());
    }
    this.#body.querySelector('#cursor')?.removeAttribute('id');
    this.#cursorCell()?.setAttribute('id', 'cursor');
    this.element.setAttribute('aria-activedescendant', 'cursor');
  }

  #rowView(row: number): HTMLElement {
    const cells = this.#table.rows[row].map((term, column) => {
      const cell = element('div', { role: 'gridcell' }, term ? termView(term) : span('aside', 'unbound'));
      cell.querySelector('.term')?.setAttribute('tabindex', '-1');
      cell.addEventListener('click', () => {
        this.#cursor = { row, column };
        this.#draw();
      });
      return cell;
    });
    const number = div('', formatCount(row + 1));
    number.role = 'rowheader';
    const view = element('div', { role: 'row', 'aria-rowindex': row + 2 }, number, ...cells);
    view.style.top = `${row * ROW_HEIGHT}px`;
    return view;
  }

  #cursorCell(): Element | undefined {
    return this.#drawn.get(this.#cursor.row)?.children[this.#cursor.column + 1];
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const page = Math.max(Math.floor(this.element.clientHeight / ROW_HEIGHT) - 1, 1);
    const moves: Record<string, [number, number]> = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [-Infinity, 0],
      End: [Infinity, 0],
      Enter: [0, 0],
    };
    if (!Object.hasOwn(moves, event.key)) return;
    event.preventDefault();
    this.#move(...moves[event.key]);
    if (event.key === 'Enter') this.#cursorCell()?.querySelector<HTMLElement>('.term')?.click();
  }

  #move(down: number, right: number): void {
    const row = clamp(this.#cursor.row + down, 0, this.#table.rows.length - 1);
    this.#cursor = { row, column: clamp(this.#cursor.column + right, 0, this.#table.columns.length - 1) };
    const { scrollTop, clientHeight } = this.element;
    this.element.focus();
    this.element.scrollTop = clamp(scrollTop, (row + 2) * ROW_HEIGHT - clientHeight, row * ROW_HEIGHT);
    this.#draw();
    this.#cursorCell()?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }
}
