import { currentPrefixes } from '../client/info.ts';
import { base64Of } from '../terms/bytes.ts';
import { displayName } from '../terms/names.ts';
import { type Term, tagOf } from '../terms/term.ts';

const KINDS = { uri: 'IRI', bnode: 'blank', triple: 'triple' };

/** What a value is, in a word: for a literal its language or datatype. */
export function kindOf(term: Term): string {
  if (term.type !== 'literal') return KINDS[term.type];
  if (base64Of(term) !== undefined) return 'bytes';
  if (tagOf(term)) return `@${tagOf(term)}`;
  if (!term.datatype) return 'string';
  const [namespace, local] = displayName(term.datatype, currentPrefixes());
  return term.datatype === namespace + local ? `…${namespace.slice(-1)}${local}` : namespace + local;
}
