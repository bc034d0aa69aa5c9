/** HTTP requests and responses as the manifests describe them. */
import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { SparqlJsonParser } from 'sparqljson-parse';
import { type ManifestNode, MF } from '../manifest.ts';

export const HT = 'http://www.w3.org/2011/http#';
const CNT = 'http://www.w3.org/2011/content#';

/** The media types that each `mf:expectedFormat` allows. */
const FORMAT_TYPES: Readonly<Record<string, RegExp>> = {
  boolean: /^application\/sparql-results\+(?:json|xml)/,
  tabular: /^(?:application\/sparql-results\+(?:json|xml)|text\/csv|text\/tab-separated-values)/,
  RDF: /^(?:text\/turtle|application\/n-triples|application\/rdf\+xml)/,
};

function headersOf(message: ManifestNode): [string, string][] {
  return message
    .list(`${HT}headers`)
    .map((header) => [header.one(`${HT}fieldName`).value, header.one(`${HT}fieldValue`).value]);
}

function bytesOf(body: ManifestNode): Uint8Array<ArrayBuffer> {
  const text = body.one(`${CNT}chars`).value;
  const isUtf16 = body.one(`${CNT}characterEncoding`).value === 'UTF-16';
  return isUtf16 ? Buffer.from(`\ufeff${text}`, 'utf16le') : Buffer.from(text);
}

/** The body goes as bytes, for which `fetch` makes up no `Content-Type`. */
export function sendRequest(url: string, request: ManifestNode): Promise<Response> {
  const [body] = request.all(`${HT}body`).map(bytesOf);
  return fetch(url, { method: request.one(`${HT}methodName`).value, headers: headersOf(request), body });
}

function checkStatus(status: number, expected: ManifestNode): void {
  const allowed = expected.all(`${MF}expectedStatus`).map(({ value }) => value.replace(/^.*#/, ''));
  const names = [STATUS_CODES[status]?.replaceAll(' ', ''), `StatusCode${Math.floor(status / 100)}xx`];
  if (!allowed.some((name) => names.includes(name))) {
    throw new Error(`Expected the status ${allowed.join(' or ')}, but got ${status}.`);
  }
}

/** Throws unless the response, whose body is `text`, is as expected. */
export async function checkResponse(response: Response, text: string, expected: ManifestNode): Promise<void> {
  const { status, headers } = response;
  const type = headers.get('content-type') ?? '';
  checkStatus(status, expected);
  for (const [name, value] of headersOf(expected)) {
    if (headers.get(name) !== value)
      throw new Error(`Expected ${name}: ${value}, but got ${headers.get(name)}.`);
  }
  if (expected.all(`${MF}expectedLocation`).length > 0 && !headers.has('location')) {
    throw new Error('Expected a Location header.');
  }
  for (const { value } of expected.all(`${MF}expectedFormat`)) {
    if (!FORMAT_TYPES[value].test(type)) throw new Error(`Expected a ${value} format, but got ${type}.`);
  }
  for (const { value } of expected.all(`${MF}expectedBoolean`)) {
    const answer = await new SparqlJsonParser().parseJsonBooleanStream(Readable.from([text]));
    if (String(answer) !== value) throw new Error(`Expected ${value}, but got ${answer}.`);
  }
  for (const body of expected.all(`${HT}body`)) {
    const [wanted, found] = [body.one(`${CNT}chars`).value, text].map((turtle) =>
      new Parser({ format: 'text/turtle' }).parse(turtle),
    );
    if (!isomorphic(wanted, found)) throw new Error('The graph is not the expected one.');
  }
}
