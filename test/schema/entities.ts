/** The entities that the tests of collections share. */
import { open, type Store } from '../../src/index.ts';
import { entity, field } from '../../src/schema/index.ts';
import { ex } from '../support.ts';

export const id = (name: string | number): string => ex(name).value;

export const Address = entity(null, {
  zip: field.string(ex('zip')),
  lines: field.string(ex('lines')).list(),
});

export const Person = entity(ex('Person'), {
  name: field.string(ex('name')),
  age: field.int(ex('age')).optional(),
  rank: field.int(ex('rank')).default(1),
  tags: field.string(ex('tag')).set(),
  steps: field.string(ex('steps')).list(),
  address: field.embed(ex('address'), Address).optional(),
  homes: field.embed(ex('home'), Address).set(),
  get peer() {
    return field.link(ex('peer'), Person).optional();
  },
});

export const Member = entity(ex('Member'), {
  name: field.string(ex('name')),
  get follows() {
    return field.link(ex('follows'), Member).set();
  },
  get followers() {
    return field.link(ex('follows'), Member).set().inverse();
  },
});

/** A store in memory that holds some TriG, in which `:`, `rdf:` and `xsd:` are declared. */
export async function storeWith(trig = ''): Promise<Store> {
  const store = await open();
  const prefixes = `PREFIX : <${id('')}>
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>`;
  await store.load(`${prefixes} ${trig}`, { format: 'trig', keepBlankLabels: true });
  return store;
}
