import type { Answer, Table } from '../client/answer.ts';
import type { Query } from '../client/query.ts';
import { div, element, note } from '../dom.ts';
import { counted } from '../units.ts';
import type { Tabs } from '../widgets/tabs.ts';
import { downloadView } from './download.ts';
import { drawableRows, drawingOf } from './drawing.ts';
import { GraphView } from './graph.ts';
import { planView } from './plan.ts';
import { TableView } from './table.ts';

const sizeOf = (form: Table['form'], count: number): string =>
  counted(count, form === 'rows' ? 'row' : 'triple');

export function describeAnswer(answer: Answer): string {
  if (answer.form === 'boolean') return 'Answered';
  const size = sizeOf(answer.form, answer.rows.length);
  return answer.isCut ? `The first ${size} (a download has them all)` : size;
}

function graphOf(table: Table, signal: AbortSignal): HTMLElement {
  const rows = drawableRows(table);
  const remark =
    rows.length < table.rows.length ? `Drawn from the first ${sizeOf(table.form, rows.length)}. ` : '';
  return new GraphView(drawingOf(table.form, rows, signal), signal, remark).element;
}

/** The ways to look at an answer. They work until the signal aborts. */
export function answerTabs(query: Query, answer: Answer, signal: AbortSignal): Tabs {
  const always: Tabs = {
    Plan: () => planView(query, signal),
    Download: () => downloadView(query, answer.form, signal),
  };
  if (answer.form === 'boolean')
    return {
      Answer: () => div('padded', element('p', { class: 'verdict' }, String(answer.value))),
      ...always,
    };
  if (answer.rows.length === 0) return { Table: () => div('padded', note('Nothing matches.')), ...always };
  return { Table: () => new TableView(answer).element, Graph: () => graphOf(answer, signal), ...always };
}
