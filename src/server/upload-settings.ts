/** What a request says about how its documents are to be read. */
import type { LoadOptions } from '../index.ts';
import type { Exchange } from './exchange.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';

export const READING_PARAMETERS = [
  ...['keep-blank-labels', 'lenient', 'dialect', 'context', 'encoding'],
  ...['map', 'delimiter', 'header-line', 'quotes'],
];

const CONTEXT_RELATION = 'http://www.w3.org/ns/json-ld#context';

const LINK = /<([^>]*)>((?:[^",]|"(?:[^"\\]|\\.)*")*)/g;
const LINK_PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

function relationsOf(parameters: string): string[] {
  const relation = [...parameters.matchAll(LINK_PARAMETER)].find(([, name]) => name.toLowerCase() === 'rel');
  return (relation?.[2] ?? relation?.[3] ?? '').split(/\s+/);
}

/** The URL of the JSON-LD context that the `Link` header names, if it does. */
export function linkedContext(exchange: Exchange): string | undefined {
  const links = [...(exchange.header('link') ?? '').matchAll(LINK)];
  const [target, second] = links
    .filter(([, , parameters]) => relationsOf(parameters).includes(CONTEXT_RELATION))
    .map(([, reference]) => reference);
  if (second !== undefined) throw badRequest('The Link header may name only one JSON-LD context.');
  if (target === undefined || URL.canParse(target)) return target;
  if (URL.canParse(target, exchange.url.href)) return new URL(target, exchange.url).href;
  throw badRequest('The JSON-LD context in the Link header is no URL.');
}

export function readingOf(parameters: Parameters): LoadOptions {
  return {
    keepBlankLabels: parameters.flag('keep-blank-labels'),
    lenient: parameters.flag('lenient'),
    dialect: parameters.choice('dialect', ['cayley']),
    encoding: parameters.one('encoding') || undefined,
    map: parameters.one('map') || undefined,
    context: parameters.one('context') || undefined,
    delimiter: parameters.one('delimiter'),
    headerLine: parameters.wholeNumber('header-line', 0),
    quotes: parameters.flag('quotes'),
  };
}
