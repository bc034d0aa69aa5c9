/** Tells JSON that was never meant as JSON-LD, which would load as nothing or as nonsense. */
import { hasScheme } from '../../value/iri.ts';
import { isKeyword } from './context.ts';
import { isObject, itemsOf, type Json, type JsonObject } from './json.ts';
import { DocumentFault } from './skips.ts';

const ADVICE = 'Say what its keys mean with --context FILE or the context option.';

const GEOJSON_TYPE = /^(?:Feature(?:Collection)?|GeometryCollection|(?:Multi)?(?:Point|LineString|Polygon))$/;

const isFullIri = (text: string): boolean => /^(?:[a-z][a-z\d+.-]*:\/\/|urn:)/i.test(text);
const isBare = (key: string): boolean => !isKeyword(key) && !hasScheme(key) && !key.startsWith('_:');

function textOf(json: Json | undefined): string {
  const [first] = json ? itemsOf(json) : [];
  return first?.kind === 'string' ? first.value : '';
}

function objectsIn({ value }: JsonObject): JsonObject[] {
  return [...value.values()].flatMap(itemsOf).filter(isObject);
}

/** Whether an object for which no context is in force has keys that need one, and no sign of expanded JSON-LD. */
export function isPlain(object: JsonObject): boolean {
  const { value: members } = object;
  if (members.has('@context') || members.has('@graph')) return false;
  const keys = [...members.keys()];
  if (keys.some(isBare)) return !keys.some(isFullIri) && !isFullIri(textOf(members.get('@type')));
  // What is left may still be a table of records by their URL.
  if (keys.some(isKeyword)) return false;
  const records = objectsIn(object);
  const hasOnlyRecords = [...members.values()].every((member) => itemsOf(member).every(isObject));
  return hasOnlyRecords && records.length > 0 && records.every(isPlain);
}

function isRdfJson(object: JsonObject): boolean {
  const terms = objectsIn(object).flatMap(objectsIn);
  return (
    terms.length > 0 && terms.every(({ value }) => /^(?:uri|literal|bnode)$/.test(textOf(value.get('type'))))
  );
}

function describe(json: Json): string {
  if (json.kind === 'object') {
    const { value: members } = json;
    if (members.has('head') && (members.has('results') || members.has('boolean')))
      return 'These are SPARQL results, which are a table and not RDF. Ask with CONSTRUCT to get quads.';
    if (isRdfJson(json))
      return 'This is RDF/JSON, which Quadrat does not read. Convert it to Turtle, as rapper -i json -o turtle does.';
    if (textOf(members.get('$schema')).includes('json-schema.org'))
      return `This is a JSON Schema, which is plain JSON with no @context. ${ADVICE}`;
    if (GEOJSON_TYPE.test(textOf(members.get('type'))))
      return `This is GeoJSON, which is plain JSON with no @context. ${ADVICE}`;
    return `This is plain JSON, with no @context. ${ADVICE}`;
  }
  const option =
    'Only objects can be loaded, with --context FILE or the context option to say what their keys mean.';
  return `This is plain JSON, with no @context and with a bare value in place of an object. ${option}`;
}

/** The refusal of an object that `isPlain`, or of a value that stands in place of one. */
export const plainJson = (json: Json): DocumentFault => new DocumentFault(describe(json));
