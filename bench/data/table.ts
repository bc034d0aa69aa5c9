// A table of people, and as N-Quads what it gives with a base and with a map.
import { open } from 'node:fs/promises';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const COLUMNS = ['id', 'name', 'born', 'score', 'city'];
const ROWS_PER_WRITE = 10_000;

export const TABLE_BASE = 'https://example.org/';

export const TABLE_MAP = `PREFIX : <${TABLE_BASE}> PREFIX xsd: <${XSD}>
CONSTRUCT { ?person a :Person ; :name ?label ; :born ?date ; :score ?points ; :city ?place }
WHERE {
  BIND (IRI(CONCAT("${TABLE_BASE}person/", ?id)) AS ?person)
  BIND (STRLANG(?name, "en") AS ?label)
  BIND (xsd:date(?born) AS ?date)
  BIND (xsd:integer(?score) AS ?points)
  BIND (IRI(CONCAT("${TABLE_BASE}city/", ENCODE_FOR_URI(?city))) AS ?place)
}`;

function cellsOf(row: number): string[] {
  const born = new Date(((row * 7919) % 20_000) * 86_400_000).toISOString().slice(0, 10);
  return [
    `${row}`,
    `Family${row % 9973}, Given${row % 1009}`,
    born,
    `${(row * 31) % 1000}`,
    `City ${row % 500}`,
  ];
}

function lineOf([id, name, ...rest]: readonly string[]): string {
  return `${id},"${name}",${rest.join()}\r\n`;
}

function quadsByBase(cells: readonly string[]): string {
  return cells.map((cell, at) => `_:row${cells[0]} <${TABLE_BASE}${COLUMNS[at]}> "${cell}" .\n`).join('');
}

function quadsByMap([id, name, born, score, city]: readonly string[]): string {
  return [
    `<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <${TABLE_BASE}Person>`,
    `<${TABLE_BASE}name> "${name}"@en`,
    `<${TABLE_BASE}born> "${born}"^^<${XSD}date>`,
    `<${TABLE_BASE}score> "${score}"^^<${XSD}integer>`,
    `<${TABLE_BASE}city> <${TABLE_BASE}city/${encodeURIComponent(city)}>`,
  ]
    .map((rest) => `<${TABLE_BASE}person/${id}> ${rest} .\n`)
    .join('');
}

const SPELLINGS = { 'table.csv': lineOf, 'base.nq': quadsByBase, 'map.nq': quadsByMap };

export type TableFile = keyof typeof SPELLINGS;

export const QUADS_PER_ROW = COLUMNS.length;

export async function writeTableFiles(rows: number, pathOf: (name: TableFile) => string): Promise<void> {
  for (const [name, spell] of Object.entries(SPELLINGS)) {
    const file = await open(pathOf(name as TableFile), 'w');
    if (spell === lineOf) await file.write(`${COLUMNS.join()}\r\n`);
    for (let first = 0; first < rows; first += ROWS_PER_WRITE) {
      const length = Math.min(ROWS_PER_WRITE, rows - first);
      await file.write(Array.from({ length }, (_, at) => spell(cellsOf(first + at))).join(''));
    }
    await file.close();
  }
}
