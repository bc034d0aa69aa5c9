/** From what the dialect has stored back to Cayley's terms. It undoes `values.ts`. */
import { QuadratError } from '../../errors.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { string } from '../../value/construct.ts';
import { hasScheme } from '../../value/iri.ts';
import { parseValue } from '../../value/parse-value.ts';
import type { Value } from '../../value/value.ts';
import { decodeHex } from '../../value/xsd/binary.ts';
import { cayleyBlank, cayleyIri, NAMESPACES, STEMS } from './values.ts';

/** What the stored terms themselves do not tell. */
export interface Spelling {
  /** That of the load. */
  readonly base: string | undefined;
  /** What the load put before each label. */
  readonly labelPrefix: string;
  /** Those whose IRIs were written short, as `<rdf:type>` is. */
  readonly prefixes: readonly string[];
}

/** The relative IRIs that may have become this one. A name with a slash mostly starts with one. */
function relativeForms(stored: string, base: string): string[] {
  const origin = /^[^/]*\/\/[^/?#]*/.exec(base)?.[0] ?? '';
  const folder = origin === base ? `${base}/` : base.slice(0, base.lastIndexOf('/') + 1);
  const inFolder = stored.startsWith(folder) ? [stored.slice(folder.length)] : [];
  const fromRoot = stored.startsWith(`${origin}/`) ? [stored.slice(origin.length)] : [];
  const isRooted = folder === `${origin}/` && inFolder[0]?.includes('/');
  const forms = isRooted ? fromRoot : [...inFolder, ...fromRoot];
  return forms.map((form) => form.replaceAll('%20', ' '));
}

/** The relative IRI that the dialect makes this one of, with that base or with none. */
export function relativeName(stored: string, base: string | undefined): string | undefined {
  const fits = (name: string, against: string | undefined): boolean =>
    name !== '' && !hasScheme(name) && cayleyIri(name, against).value === stored;
  if (!stored.startsWith(STEMS.name))
    return base === undefined ? undefined : relativeForms(stored, base).find((name) => fits(name, base));
  const name = stored.slice(STEMS.name.length).replace(/%[0-7][\dA-F]/g, decodeURIComponent);
  return fits(name, undefined) ? name : undefined;
}

function termStoodInFor(stored: string, spelling: Spelling): Value | undefined {
  try {
    if (stored.startsWith(STEMS.string)) return string(decodeURIComponent(stored.slice(STEMS.string.length)));
    if (!stored.startsWith(STEMS.term)) return undefined;
    return asInCayley(parseValue(decodeURIComponent(stored.slice(STEMS.term.length))), spelling);
  } catch (error) {
    // Then it was not the dialect that made this IRI.
    if (error instanceof URIError || error instanceof QuadratError) return undefined;
    throw error;
  }
}

function shortName(stored: string, { prefixes }: Spelling): string | undefined {
  for (const [prefix, namespace] of NAMESPACES)
    if (stored.startsWith(namespace) && prefixes.includes(prefix))
      return `${prefix}:${stored.slice(namespace.length)}`;
  return undefined;
}

function writtenLabel(stored: string, labelPrefix: string): string {
  if (!stored.startsWith(labelPrefix)) return stored;
  const label = stored.slice(labelPrefix.length);
  const bytes = label.startsWith('cayley-') ? decodeHex(label.slice('cayley-'.length)) : undefined;
  const name = bytes ? decodeUtf8(bytes) : label;
  return cayleyBlank(name, labelPrefix).value === stored ? name : stored;
}

/** The term as Cayley had it, for filters and sorts. It need not be a valid value, so it is never a result. */
export function asInCayley(stored: Value, spelling: Spelling): Value {
  if (stored.kind === 'blank') {
    const label = writtenLabel(stored.value, spelling.labelPrefix);
    return label === stored.value ? stored : { kind: 'blank', value: label };
  }
  if (stored.kind !== 'iri') return stored;
  const name = shortName(stored.value, spelling) ?? relativeName(stored.value, spelling.base);
  return name === undefined
    ? (termStoodInFor(stored.value, spelling) ?? stored)
    : { kind: 'iri', value: name };
}
