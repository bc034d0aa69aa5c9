// What an application might ask of the generated data: a few templates, with other constants each time.
import type { Query } from './queries.ts';
import type { Random } from './random.ts';
import { BASE, iri, POSTS_PER_PERSON, QUADS_PER_PERSON } from './social-network.ts';

const PREFIX = `PREFIX : <${BASE}>\n`;

function person(id: number): string {
  return iri(`person/${id}`);
}

/** Each takes the number of a person. */
const TEMPLATES = Object.entries<(id: number, random: Random) => string>({
  subject: (id) => `SELECT ?p ?o { ${iri(`post/${id * POSTS_PER_PERSON}`)} ?p ?o }`,
  literal: (id) => `SELECT ?person { ?person :handle "user${id}" }`,
  star: (id) =>
    `SELECT ?name ?born ?city ?score { ${person(id)} :name ?name ; :born ?born ; :city ?city ; :score ?score }`,
  'two-hop': (id) =>
    `SELECT ?other ?name { ${person(id)} :knows ?friend . ?friend :invitedBy ?other . ?other :name ?name }`,
  optional: (id) =>
    `SELECT ?post ?title ?parent { ?post :author ${person(id)} ; :title ?title OPTIONAL { ?post :replyTo ?parent } }`,
  filter: (id, random) =>
    `SELECT ?friend ?score { ${person(id)} :knows ?friend . ?friend :score ?score FILTER (?score > ${random.below(1000)}) }`,
  ask: (id, random) => `ASK { ${person(id)} :knows ${person(id + 1 + random.below(5))} }`,
  top: (id) =>
    `SELECT ?friend ?born { ${person(id)} :knows ?friend . ?friend :born ?born } ORDER BY DESC(?born) ?friend LIMIT 3`,
  count: (id) => `SELECT (COUNT(*) AS ?followers) { ?follower :knows ${person(id)} }`,
});

/** The size of data on which it is easy to find so many different texts. */
export function quadsNeededFor(count: number): number {
  return 2 * Math.ceil(count / TEMPLATES.length) * QUADS_PER_PERSON;
}

/** The templates in turn, each query named after its own. No text comes twice. */
export function smallQueries(random: Random, quads: number, count: number): Query[] {
  const queries = new Map<string, Query>();
  while (queries.size < count) {
    const [name, template] = TEMPLATES[queries.size % TEMPLATES.length];
    const text = PREFIX + template(random.below(quads / QUADS_PER_PERSON), random);
    queries.set(text, { name, text });
  }
  return [...queries.values()];
}
