import type { Fault } from '../client/http.ts';
import { button, element } from '../dom.ts';

/** The warnings of an answer, each a button. */
export function warningsView(warnings: readonly Fault[], onChoose: (warning: Fault) => void): HTMLElement {
  const items = warnings.map((warning) =>
    element(
      'li',
      {},
      button(warning.message, () => onChoose(warning), { title: 'Show it in the editor' }),
    ),
  );
  return element('ul', { class: 'warnings', 'aria-label': 'Warnings' }, ...items);
}
