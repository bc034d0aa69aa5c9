/** How a value looks. A node links to its page in the workbench, never to its own IRI. */
import { currentPrefixes } from '../client/info.ts';
import { button, type Child, copyButton, div, element, note, openDialog, span } from '../dom.ts';
import { nodeLink } from '../links.ts';
import { base64Of } from '../terms/bytes.ts';
import { displayName } from '../terms/names.ts';
import { formatTerm, isResource, isSmall, type Term } from '../terms/term.ts';
import { counted, formatCount } from '../units.ts';
import { bytesDetail, bytesSummary } from './bytes.ts';
import { kindOf } from './kind.ts';
import { shorten, visibleText } from './text.ts';

const SUMMARY_LENGTH = 300;
const DETAIL_LENGTH = 200_000;

function summaryOf(term: Term): Child[] {
  switch (term.type) {
    case 'uri': {
      const [namespace, local] = displayName(term.value, currentPrefixes());
      const parts = [namespace, local].map((part) => visibleText(shorten(part, SUMMARY_LENGTH)));
      parts[0].classList.add('namespace');
      return parts;
    }
    case 'bnode':
    case 'triple':
      return [visibleText(shorten(formatTerm(term), SUMMARY_LENGTH))];
    case 'literal': {
      const base64 = base64Of(term);
      return base64 === undefined ? [visibleText(shorten(term.value, SUMMARY_LENGTH))] : bytesSummary(base64);
    }
  }
}

export function kindBadge(term: Term): HTMLElement {
  const title = term.type === 'literal' ? term.datatype : undefined;
  return element('span', { class: 'kind', title }, kindOf(term));
}

/** A value on one line: a link to a node's page, or a button that shows any other value in full. */
export function termLink(term: Term): HTMLElement {
  const attributes = { class: `term ${term.type}` };
  const link = isResource(term)
    ? element('a', { ...attributes, href: nodeLink(term), title: term.value })
    : button(undefined, () => showValue(term), attributes);
  for (const part of summaryOf(term)) if (part) link.append(part);
  return link;
}

/** The same with its kind, and with the node's label if it has one. */
export function termView(term: Term, label?: string): HTMLElement {
  const name = label !== undefined && span('label', visibleText(shorten(label, SUMMARY_LENGTH)));
  return span('value', name, termLink(term), kindBadge(term));
}

/** A value in full. */
export function termDetail(term: Term): Child[] {
  if (term.type === 'triple') {
    const { subject, predicate, object } = term.value;
    return [subject, predicate, object].map((part) => termView(part));
  }
  const base64 = base64Of(term);
  if (base64 !== undefined) return bytesDetail(base64);
  const text = visibleText(shorten(term.value, DETAIL_LENGTH), '\n\t');
  if (term.type === 'literal' && term['its:dir']) text.dir = term['its:dir'];
  const size =
    term.value.length > DETAIL_LENGTH
      ? `Only the first ${formatCount(DETAIL_LENGTH)} characters are shown`
      : counted([...term.value].length, 'character');
  return [
    element('pre', { class: 'whole', tabindex: 0 }, text),
    term.type === 'literal' && term.datatype !== undefined && note('Datatype ', visibleText(term.datatype)),
    div(
      'actions',
      copyButton('Copy text', () => term.value),
      copyButton('Copy as a term', () => formatTerm(term)),
      note(size),
    ),
  ];
}

export function showValue(term: Term): void {
  const uses = isSmall(term) && note(element('a', { href: nodeLink(term) }, 'Where this value is used'));
  openDialog(`Value: ${kindOf(term)}`, ...termDetail(term), uses);
}
