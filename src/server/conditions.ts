/** Conditional requests, as in section 13 of RFC 9110. Nothing here has a date of last change. */
import { excerpt } from '../errors.ts';
import type { Exchange, Reply } from './exchange.ts';
import { badRequest, Refusal } from './refusal.ts';

/** What a request's conditions are held against. */
export interface Current {
  /** What messages call it. */
  readonly name: string;
  readonly exists: boolean;
  /** The entity tags of all its representations, with their quotes. Each also stands for its styles. */
  readonly tags: readonly string[];
}

export const NOT_MODIFIED: Reply = { status: 304 };

/** An answer that is computed for each request, and has no tag. */
export const UNTAGGED: Current = { name: 'What this request acts on', exists: true, tags: [] };

const TAG = /(?:W\/)?"[!#-~\x80-\xff]*"/g;

/** The tags of a header, or `undefined` if it is no list of tags. */
function tagsIn(header: string): string[] | undefined {
  const tags = header.match(TAG);
  return tags && /^[\s,]*$/.test(header.replace(TAG, '')) ? tags : undefined;
}

/** The tag of the same representation in another style, whose name may be empty. */
export function styledTag(tag: string, style: string): string {
  return style === '' ? tag : `${tag.slice(0, -1)}+${style}"`;
}

const withoutStyles = (header: string): string => header.replace(/\+[\w-]+"/g, '"');

function malformed(name: string, header: string): string {
  return `${name} must be * or entity tags in their quotes, as ETag gives them, not '${excerpt(header)}'.`;
}

function failed(message: string): Refusal {
  return new Refusal(412, 'CONFLICT', message);
}

function checkIfMatch(header: string, { name, exists, tags }: Current): void {
  const offered = header === '*' ? [] : tagsIn(withoutStyles(header));
  if (!offered) throw failed(malformed('If-Match', header));
  if (!exists) throw failed(`${name} does not exist, so If-Match fails. Create it with If-None-Match: *.`);
  if (header === '*' || offered.some((tag) => tags.includes(tag))) return;
  if (tags.length === 0) throw failed(`${name} has no entity tag, so If-Match fails. Leave the header out.`);
  throw failed(
    offered.some((tag) => tags.includes(tag.slice('W/'.length)))
      ? 'If-Match takes no weak tag. A proxy may have put W/ in front of this one: take that off.'
      : `${name} is not as it was when it had the tag in If-Match. Read it again.`,
  );
}

function isAmong(header: string, exists: boolean, tags: readonly string[]): boolean {
  if (header === '*') return exists;
  return tagsIn(header)?.some((tag) => tags.includes(tag.replace(/^W\//, ''))) ?? false;
}

function tagHeaders(exchange: Exchange): string[] {
  return ['if-match', 'if-none-match'].flatMap((name) => exchange.header(name) ?? []);
}

/** Whether the request has `If-Match` or `If-None-Match`. */
export function hasTagCondition(exchange: Exchange): boolean {
  return tagHeaders(exchange).length > 0;
}

export function isConditional(exchange: Exchange): boolean {
  return hasTagCondition(exchange) || exchange.header('if-unmodified-since') !== undefined;
}

/** Whether the conditions ask for more than that something exists, or does not. */
export function comparesTags(exchange: Exchange): boolean {
  return tagHeaders(exchange).some((header) => header !== '*');
}

/**
 * For GET and HEAD: whether the client has the representation already. `tag` is that one's, and becomes
 * the response's `ETag`.
 *
 * @throws 412 if `If-Match` fails.
 */
export function isUnmodified(exchange: Exchange, current: Current, tag?: string): boolean {
  const [ifMatch, ifNoneMatch] = [exchange.header('if-match'), exchange.header('if-none-match')];
  if (ifMatch !== undefined) checkIfMatch(ifMatch, current);
  if (tag) exchange.headers.etag = tag;
  return ifNoneMatch !== undefined && isAmong(ifNoneMatch, current.exists, tag ? [tag] : []);
}

/** For the other methods: refuses the request unless its conditions are known to hold. */
export function checkConditions(exchange: Exchange, current: Current): void {
  const [ifMatch, ifNoneMatch] = [exchange.header('if-match'), exchange.header('if-none-match')];
  if (ifMatch !== undefined) checkIfMatch(ifMatch, current);
  // The RFC has this ignored where there is no date, but that would overwrite what the client means to spare.
  else if (exchange.header('if-unmodified-since') !== undefined)
    throw failed('The store keeps no dates of changes, so If-Unmodified-Since fails. Use If-Match.');
  if (ifNoneMatch === undefined) return;
  if (ifNoneMatch !== '*' && !tagsIn(ifNoneMatch)) throw badRequest(malformed('If-None-Match', ifNoneMatch));
  if (!isAmong(withoutStyles(ifNoneMatch), current.exists, current.tags)) return;
  throw failed(`${current.name} ${ifNoneMatch === '*' ? 'exists' : 'has that tag'}, so If-None-Match fails.`);
}
