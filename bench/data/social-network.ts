// The generated data: people who know each other, their posts, and reviews in a few named graphs.
import * as literal from './literals.ts';
import type { Random } from './random.ts';

export const BASE = 'https://bench.example/';
const TYPE = '<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>';
const CITIES = 200;
const TOPICS = 500;
const GRAPHS = 5;
export const POSTS_PER_PERSON = 2;
/** Just over the mean, so that links point only at people and posts that are written before the end. */
export const QUADS_PER_PERSON = 30;

export function iri(path: string): string {
  return `<${BASE}${path}>`;
}

export function line(subject: string, property: string, object: string, graph?: string): string {
  return `${subject} ${property === 'a' ? TYPE : iri(property)} ${object}${graph ? ` ${graph}` : ''} .\n`;
}

/** Half are neighbours, which makes triangles, and half are popular people, which makes hubs. */
export function friends(random: Random, id: number, people: number): Set<number> {
  const ids = Array.from({ length: 2 + random.skewed(16) }, () =>
    random.chance(0.5) ? Math.abs(id - 10 + random.below(21)) % people : random.skewed(people),
  );
  return new Set(ids.filter((friend) => friend !== id));
}

function* person(random: Random, id: number, people: number): Iterable<string> {
  const subject = iri(`person/${id}`);
  yield line(subject, 'a', iri('Person'));
  yield line(subject, 'name', literal.name(random));
  yield line(subject, 'handle', `"user${id}"`);
  yield line(subject, 'born', literal.date(random, 1940, 2008));
  yield line(subject, 'city', iri(`city/${random.skewed(CITIES)}`));
  yield line(subject, 'score', literal.double(random));
  if (random.chance(0.3)) yield line(subject, 'avatar', literal.bytes(random));
  if (id > 0) yield line(subject, 'invitedBy', iri(`person/${random.below(id)}`));
  for (const friend of friends(random, id, people)) yield line(subject, 'knows', iri(`person/${friend}`));
}

function* post(random: Random, id: number, people: number): Iterable<string> {
  const subject = iri(`post/${id}`);
  yield line(subject, 'a', iri('Post'));
  yield line(subject, 'author', iri(`person/${random.skewed(people)}`));
  yield line(subject, 'title', literal.sentence(random));
  yield line(subject, 'created', literal.dateTime(random, 2015, 2025));
  yield line(subject, 'views', literal.integer(random.skewed(10_000_000)));
  yield line(subject, 'topic', iri(`topic/${random.skewed(TOPICS)}`));
  if (id > 0 && random.chance(0.4)) yield line(subject, 'replyTo', iri(`post/${random.skewed(id)}`));
}

function* review(random: Random, id: number, people: number): Iterable<string> {
  const subject = `_:review${id}`;
  const graph = iri(`graph/${random.skewed(GRAPHS)}`);
  yield line(subject, 'reviewOf', iri(`post/${random.skewed(people * POSTS_PER_PERSON)}`), graph);
  yield line(subject, 'reviewer', iri(`person/${random.below(people)}`), graph);
  yield line(subject, 'stars', literal.integer(1 + random.below(5)), graph);
  yield line(subject, 'tip', literal.decimal(random), graph);
}

/** Distinct lines of N-Quads, without end. The links are scaled for a reader that stops after `quads`. */
export function* socialNetwork(random: Random, quads: number): Iterable<string> {
  const people = Math.ceil(quads / QUADS_PER_PERSON);
  for (let id = 0; id < CITIES; id++) yield line(iri(`city/${id}`), 'label', literal.name(random));
  for (let id = 0; ; id++) {
    yield* person(random, id, people);
    for (let n = 0; n < POSTS_PER_PERSON; n++) yield* post(random, id * POSTS_PER_PERSON + n, people);
    yield* review(random, id, people);
  }
}
