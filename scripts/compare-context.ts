/**
 * Compares a built-in JSON-LD context, term by term, with a copy of the published one.
 *
 *     npx tsx scripts/compare-context.ts https://schema.org schemaorgcontext.jsonld
 *
 * It also prints the digest of the copy, which `test/format/built-in-contexts.test.ts` records.
 */
import { readFileSync } from 'node:fs';
import { builtInContext } from '../src/format/jsonld/built-in/contexts.ts';
import { canonicalJson, digestOf } from '../test/format/canonical-json.ts';

const [url, path] = process.argv.slice(2);
const builtIn = path && (await builtInContext(url));
if (!builtIn) throw new Error('Give the URL of a built-in context, and a file with the published one.');
const published = JSON.parse(readFileSync(path, 'utf8'))['@context'];

/** The definitions of a context that may be an array. */
function termsOf(context: unknown): Map<string, string> {
  const entries = Array.isArray(context)
    ? context.flatMap((part, at) =>
        typeof part === 'string'
          ? [[at, part]]
          : Object.entries(part).map(([term, one]) => [`${at}/${term}`, one]),
      )
    : Object.entries(context as object);
  return new Map(entries.map(([term, definition]) => [String(term), canonicalJson(definition)]));
}

const [ours, theirs] = [termsOf(builtIn), termsOf(published)];
const differing = [...new Set([...theirs.keys(), ...ours.keys()])].filter(
  (term) => ours.get(term) !== theirs.get(term),
);
for (const term of differing) {
  console.log(`${term}: published ${theirs.get(term) ?? 'nothing'}, built in ${ours.get(term) ?? 'nothing'}`);
}
console.log(`${differing.length} of ${theirs.size} entries differ. SHA-256: ${digestOf(published)}`);
process.exitCode = differing.length === 0 ? 0 : 1;
