import type { Fault } from '../client/http.ts';
import { button, element } from '../dom.ts';

/** How the server says to query all graphs together. */
const UNION_OPTION = /set the (?:option unionGraph|parameter union-graph)/;

/** The warnings of an answer, each a button. */
export function warningsView(
  warnings: readonly Fault[],
  onChoose: (warning: Fault) => void,
  onChooseAllGraphs: () => void,
): HTMLElement {
  const buttonFor = (warning: Fault): HTMLElement =>
    warning.line === undefined && UNION_OPTION.test(warning.message)
      ? button(warning.message.replace(UNION_OPTION, 'tick "All graphs"'), onChooseAllGraphs, {
          title: 'Run it again on all graphs, as --union-graph does',
        })
      : button(warning.message, () => onChoose(warning), { title: 'Show it in the editor' });
  const items = warnings.map((warning) => element('li', {}, buttonFor(warning)));
  return element('ul', { class: 'warnings', 'aria-label': 'Warnings' }, ...items);
}
