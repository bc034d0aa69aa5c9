/** Reads the four formats of SPARQL results. */
import { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { Parser } from 'n3';
import { SparqlJsonParser } from 'sparqljson-parse';
import { SparqlXmlParser } from 'sparqlxml-parse';
import { blank, type Row, string, toValue, type Value } from '../../../src/index.ts';
import type { Answer, Table } from './answer.ts';

function rowOf(bindings: Record<string, RDF.Term>): Row {
  return Object.fromEntries(Object.entries(bindings).map(([name, term]) => [name, toValue(term)]));
}

function readJson(text: string): Answer {
  const document = JSON.parse(text);
  if (typeof document.boolean === 'boolean') return document.boolean;
  return {
    variables: document.head.vars,
    rows: new SparqlJsonParser().parseJsonResults(document).map(rowOf),
  };
}

async function readXml(text: string): Promise<Answer> {
  const source = text.replace(/<!--.*?-->/gs, '');
  // The parser keeps only the last stretch of an element's text, and none that is in CDATA.
  if (source.includes('<![CDATA[')) throw new Error('Results with CDATA cannot be read without loss.');
  const answer = /<boolean>\s*(true|false)\s*<\/boolean>/.exec(source);
  if (answer) return answer[1] === 'true';
  const variables: string[] = [];
  const rows: Row[] = [];
  const stream = new SparqlXmlParser().parseXmlResultsStream(Readable.from([source]));
  stream.on('variables', (terms: RDF.Variable[]) => variables.push(...terms.map(({ value }) => value)));
  for await (const bindings of stream as AsyncIterable<unknown>)
    rows.push(rowOf(bindings as Record<string, RDF.Term>));
  return { variables, rows };
}

function tableOf(variables: string[], records: string[][], read: (field: string) => Value): Table {
  const rows = records.map((fields) => {
    if (fields.length !== variables.length) throw new Error(`${JSON.stringify(fields)} is not a whole row.`);
    return Object.fromEntries(fields.flatMap((field, at) => (field ? [[variables[at], read(field)]] : [])));
  });
  return { variables, rows };
}

function readTsv(text: string): Table {
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/);
  const [header, ...records] = lines.map((line) => line.split('\t'));
  if (!header.every((name) => name.startsWith('?'))) throw new Error('A variable in TSV lacks its "?".');
  const read = (field: string): Value =>
    toValue(new Parser({ format: 'turtle', blankNodePrefix: 't' }).parse(`[] a ${field} .`)[0].object);
  return tableOf(
    header.map((name) => name.slice(1)),
    records,
    read,
  );
}

/** CSV keeps only the text of a term, so all but blank nodes are read as strings. */
function readCsv(text: string): Table {
  const records: string[][] = [[]];
  const fields = `${text.replace(/\r?\n$/, '')}\n`.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r?\n)/gy);
  for (const [, quoted, plain, end] of fields) {
    records[records.length - 1].push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== ',') records.push([]);
  }
  const read = (field: string): Value => (field.startsWith('_:') ? blank(field.slice(2)) : string(field));
  return tableOf(records[0], records.slice(1, -1), read);
}

export interface ResultFormat {
  readonly name: 'json' | 'xml' | 'csv' | 'tsv';
  readonly read: (text: string) => Answer | Promise<Answer>;
}

/** By the ending of a file's name. */
export const RESULT_FORMATS: ReadonlyMap<string, ResultFormat> = new Map<string, ResultFormat>([
  ['.srj', { name: 'json', read: readJson }],
  ['.srx', { name: 'xml', read: readXml }],
  ['.csv', { name: 'csv', read: readCsv }],
  ['.tsv', { name: 'tsv', read: readTsv }],
]);
