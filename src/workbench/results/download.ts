import type { Answer } from '../client/answer.ts';
import { answerAs, type Query } from '../client/query.ts';
import { awaiting, button, div, element, fill, note, saveFile } from '../dom.ts';
import { formatSize } from '../units.ts';

type Format = readonly [name: string, mediaType: string, extension: string, remark: string];

const JSON_AND_XML: readonly Format[] = [
  ['JSON', 'application/sparql-results+json', 'json', 'SPARQL results, for programs'],
  ['XML', 'application/sparql-results+xml', 'xml', 'SPARQL results, for programs'],
];

const FORMATS: Readonly<Record<Answer['form'], readonly Format[]>> = {
  boolean: JSON_AND_XML,
  rows: [
    ['CSV', 'text/csv', 'csv', "Text alone, without kinds. What looks like a formula gets a ' in front"],
    ['TSV', 'text/tab-separated-values', 'tsv', 'Each value as an RDF term'],
    ...JSON_AND_XML,
  ],
  triples: [
    ['Turtle', 'text/turtle', 'ttl', 'Compact, with the prefixes of the store'],
    ['N-Triples', 'application/n-triples', 'nt', 'A triple on each line'],
    ['JSON-LD', 'application/ld+json', 'jsonld', 'Linked data as JSON'],
  ],
};

/** Offers the answer in each format that can hold it. */
export function downloadView(query: Query, form: Answer['form'], signal: AbortSignal): HTMLElement {
  const status = element('div', { 'aria-live': 'polite' });
  const save = async ([, mediaType, extension]: Format): Promise<HTMLElement> => {
    const content = await answerAs(query, mediaType, signal);
    saveFile(content, `results.${extension}`);
    return note(`results.${extension} has ${formatSize(content.size)}.`);
  };
  const choices = FORMATS[form].flatMap((format) => [
    button(format[0], () => fill(status, awaiting(save(format)))),
    note(format[3]),
  ]);
  const hint = note('The query runs again, and the file holds all of its answer.');
  return div('padded scrolls', hint, div('formats', ...choices), status);
}
