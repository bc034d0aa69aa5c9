import { QuadratError } from '../../errors.ts';
import type { Resource } from '../../index.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Draft } from '../model/drafts.ts';
import { type Property, sharesQuads } from '../model/model.ts';
import { formatPlace } from '../model/place.ts';
import type { IsDecided } from './difference.ts';
import { shown } from './lists.ts';
import { contentOf, type Keys } from './sameness.ts';

/** A field that one of the drafts of a node has a value for. */
type Claim = readonly [Draft, Property];

const claimsOf = (draft: Draft): Claim[] =>
  draft.model.properties.filter(({ index }) => draft.items[index]).map((property) => [draft, property]);

/**
 * Leaves each field of a node to the first draft that has it. An object that was given overrules a copy
 * of it that a link leads to, as in `save({ ...ada, name })`. Any other disagreement is an error.
 */
export function reconcileCopies(root: string, objects: readonly Draft[], keys: Keys): IsDecided {
  const firsts = new Map<string, Draft>();
  const claimsOfCopied = new Map<string, Claim[]>();
  const claimsAt = (id: string): Claim[] => {
    const first = firsts.get(id);
    return claimsOfCopied.get(id) ?? (first ? claimsOf(first) : []);
  };
  const content = ([draft, property]: Claim): string => contentOf(property, keys.of(draft, property));
  const placeOf = ([draft, { name }]: Claim): string => formatPlace(root, { parent: draft.place, key: name });

  for (const draft of objects) {
    const node = draft.node as Resource;
    const id = idOf(node);
    if (!firsts.has(id)) {
      firsts.set(id, draft);
      continue;
    }
    const claims = claimsAt(id);
    claimsOfCopied.set(id, claims);
    for (const claim of claimsOf(draft)) {
      const earlier = claims.find(([, property]) => sharesQuads(property, claim[1]));
      if (earlier && earlier[0].role === draft.role && content(earlier) !== content(claim)) {
        const problem = `${placeOf(earlier)} and ${placeOf(claim)} give different values for ${shown(node)}`;
        throw new QuadratError('INVALID_VALUE', `${problem}. Give the object once, and {id} elsewhere.`);
      }
      if (earlier) draft.items[claim[1].index] = undefined;
      else claims.push(claim);
    }
  }
  return (subject, { value }, change) =>
    isNode(subject) &&
    claimsAt(idOf(subject)).some(
      ([{ items }, { predicate, isInverse, index }]) =>
        !isInverse && predicate.value === value && (change === 'delete' || items[index]?.length !== 0),
    );
}
