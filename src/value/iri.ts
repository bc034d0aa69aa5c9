import { excerpt } from '../errors.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: N-Quads forbids exactly these in an IRI.
const FORBIDDEN = /[\x00-\x20<>"{}|^`\\]/;

export function hasScheme(iri: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:/.test(iri);
}

/** Why N-Quads could not carry this text as an IRI, if it could not. */
export function iriProblem(iri: string): string | undefined {
  if (iri.startsWith('<') && iri.endsWith('>'))
    return 'has angle brackets, which are not part of an IRI. Leave them out';
  const forbidden = FORBIDDEN.exec(iri)?.[0];
  if (forbidden !== undefined) {
    const name = forbidden === ' ' ? 'a space' : `the character ${excerpt(forbidden)}`;
    return `holds ${name}, which an IRI may not. Write it as ${encodeURIComponent(forbidden)}`;
  }
  if (!iri.isWellFormed()) return 'holds a lone surrogate, which is not a character';
  return hasScheme(iri) ? undefined : 'is a relative IRI. It needs a scheme, such as https:';
}

// RFC 3986, appendix B. Each part keeps its delimiter, so an absent part differs from an empty one.
const PARTS = /^([A-Za-z][A-Za-z0-9+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/s;

function removeDotSegments(path: string): string {
  if (!/(?:^|\/)\.\.?(?:\/|$)/.test(path)) return path;
  const root = path.startsWith('/') ? '/' : '';
  const segments = path.slice(root.length).split('/');
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  if (segments.at(-1) === '.' || segments.at(-1) === '..') kept.push('');
  return root + kept.join('/');
}

/**
 * Resolves a reference against an absolute base by RFC 3986. Unlike `URL`, it rewrites nothing else:
 * case, escapes and ports stay as written, and an absolute reference is returned as it is.
 */
export function resolveIri(reference: string, base: string): string {
  if (hasScheme(reference)) return reference;
  const [, , authority, path, query = '', fragment = ''] = PARTS.exec(reference) as RegExpExecArray;
  const [, scheme, baseAuthority = '', basePath, baseQuery = ''] = PARTS.exec(base) as RegExpExecArray;
  if (authority) return scheme + authority + removeDotSegments(path) + query + fragment;
  if (path === '') return scheme + baseAuthority + basePath + (query || baseQuery) + fragment;
  const folder = baseAuthority && !basePath ? '/' : basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = path.startsWith('/') ? path : folder + path;
  return scheme + baseAuthority + removeDotSegments(merged) + query + fragment;
}
