/** The text of a map: one `CONSTRUCT` or several, as Tarql has them. */
import { describeInput, excerpt, QuadratError } from '../../errors.ts';
import type { ReadContext, ReadSettings } from '../../format/reader.ts';
import { group } from '../../sparql/parse/patterns.ts';
import { query } from '../../sparql/parse/queries.ts';
import type { TokenKind } from '../../sparql/parse/scanner.ts';
import type { Query } from '../../sparql/parse/syntax.ts';
import { Parser, prologue } from '../../sparql/parse/terms.ts';
import type { Parsing } from '../../sparql/parse/tokens.ts';
import type { IriValue } from '../../value/value.ts';

export const TARQL = 'http://tarql.github.io/tarql#';

/** The prefixes that a map need not declare. */
const BUILT_IN = { tarql: TARQL, apf: 'http://jena.apache.org/ARQ/property#' };

const MAX_LENGTH = 16 * 1024 * 1024;

/** It is placed at its keyword. */
export type Construct = Query & { readonly form: 'construct'; readonly at: number };

export interface ParsedMap {
  readonly text: string;
  readonly constructs: readonly Construct[];
  /** Those that it declares. */
  readonly prefixes: ReadonlyMap<string, string>;
}

class MapParser extends Parser {
  /** A query also ends where the next begins. */
  override is(kind: TokenKind): boolean {
    return super.is(kind) || (kind === 'end' && ['CONSTRUCT', 'PREFIX', 'BASE'].includes(this.kind));
  }

  /** `FROM` names a file, which needs no base. */
  override resolved(): IriValue {
    const isFile = /^from$/i.test(this.text.slice(this.previousStart, this.previousEnd));
    return isFile ? { kind: 'iri', value: this.content() } : super.resolved();
  }
}

function* constructs(parser: Parser): Parsing<Construct[]> {
  const found: Construct[] = [];
  do {
    yield* prologue(parser);
    if (!parser.is('CONSTRUCT')) throw parser.unexpected('CONSTRUCT', ' A map is a SPARQL CONSTRUCT query.');
    const at = parser.start;
    found.push({ ...(yield* query(parser)), at } as Construct);
  } while (parser.kind !== 'end');
  return found;
}

export async function parseMap({ map: text, base, pacer }: ReadContext): Promise<ParsedMap> {
  if (typeof text !== 'string' || /^[^\s{]+\.\w+$/.test(text.slice(0, 4096)))
    throw new QuadratError('INVALID_ARGUMENT', `It must be the text of a query, not ${describeInput(text)}.`);
  if (text.length > MAX_LENGTH) throw new QuadratError('LIMIT', 'It may have at most 16 Mi characters.');
  const parser = new MapParser(text, { base, prefixes: BUILT_IN }, group);
  const parsed = await parser.run(constructs(parser), pacer);
  const declared = [...parser.namespaces].filter(
    ([, namespace]) => !Object.values(BUILT_IN).includes(namespace),
  );
  return { text, constructs: parsed, prefixes: new Map(declared) };
}

/** The settings that Tarql reads after the `#` of a file's name, where Quadrat has the like. */
const FILE_SETTINGS = new Map<string, ReadSettings>([
  ['header=present', {}],
  ['header=absent', { headerLine: 0 }],
  ['delimiter=comma', { delimiter: ',' }],
  ['delimiter=semicolon', { delimiter: ';' }],
  ['delimiter=tab', { delimiter: '\t' }],
  ['quotechar=doublequote', { quotes: true }],
  ['quotechar=none', { quotes: false }],
  ['escapechar=none', {}],
  ['encoding=utf-8', {}],
  ['charset=utf-8', {}],
]);

function settingOf(written: string, { encoding }: ReadContext): ReadSettings {
  const known = FILE_SETTINGS.get(written.toLowerCase());
  if (known) return known;
  const [, character, code] = /^delimiter=(?:(.)|%([0-7][\da-f]))$/i.exec(written) ?? [];
  if (character || code) return { delimiter: character ?? String.fromCharCode(Number.parseInt(code, 16)) };
  const isEncoding = /^(?:encoding|charset)=/i.test(written);
  if (isEncoding && encoding !== undefined) return {};
  const advice = isEncoding
    ? 'Give it with --encoding or the encoding option.'
    : 'Save the table as usual CSV.';
  throw new QuadratError(
    'UNSUPPORTED',
    `FROM has the setting ${excerpt(written)}, which is not supported. ${advice}`,
  );
}

/** What `FROM` says of the table's layout. The file that it names gives way to the one that is loaded, as in Tarql. */
export function settingsOf({ constructs }: ParsedMap, context: ReadContext): ReadSettings {
  if (constructs.some(({ dataset }) => dataset.named.length > 0))
    throw new QuadratError('UNSUPPORTED', 'FROM NAMED is not supported: a map reads only its table.');
  const [source = '', other] = new Set(
    constructs.flatMap(({ dataset }) => dataset.default.map(({ value }) => value)),
  );
  if (other !== undefined)
    throw new QuadratError(
      'UNSUPPORTED',
      `FROM names both <${excerpt(source)}> and <${excerpt(other)}>. Give each table a map of its own.`,
    );
  const written = source.split('#')[1]?.split(';').filter(Boolean) ?? [];
  return Object.assign({}, ...written.map((setting) => settingOf(setting, context)));
}
