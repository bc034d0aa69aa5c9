/** The physical plans of typical queries, in `plans.txt`. Run `vitest -u` after a change that was meant. */
import { expect, test } from 'vitest';
import { steps } from '../../src/index.ts';
import { prefixes, short, storeOf } from '../sparql/support.ts';
import { ex } from '../support.ts';

const PEOPLE = 3000;

function person(at: number): string {
  const friends = [1, 7, 50].map((step) => `:p${(at * 3 + step) % PEOPLE}`);
  const rare = at % 100 === 0 ? `; :email "p${at}@t.example"; a :Admin` : '';
  return `:p${at} a :Person; :name "P${at}"; :age ${at % 90}; :city :c${at % 30}; :knows ${friends} ${rare} .
    :g${at % 3} { :p${at} :follows ${friends[0]} }`;
}

const QUERIES = [
  'SELECT ?name { ?p :name ?name; :email "p0@t.example" }',
  'SELECT ?a ?c { ?a :knows ?b . ?b :knows ?c . ?c :knows ?a }',
  'SELECT ?a ?c { ?a :knows ?b . ?b :knows ?c . ?c :knows ?a } LIMIT 1',
  'SELECT * { ?a :knows ?b . ?b :knows ?c . ?c :name ?name }',
  'SELECT ?p { ?p :city ?city FILTER (?city IN (:c1, :c2)) }',
  'SELECT ?p { ?p :age ?age FILTER (?age >= 88) }',
  'SELECT ?p { ?p :age ?age; :name ?name } ORDER BY DESC(?age) LIMIT 5',
  'SELECT ?city (COUNT(*) AS ?n) { ?p :city ?city } GROUP BY ?city ORDER BY DESC(?n) LIMIT 3',
  'SELECT ?city (AVG(?age) AS ?mean) { ?p :city ?city; :age ?age } GROUP BY ?city HAVING (?city != :c0)',
  'SELECT DISTINCT ?b { ?a a :Admin; :knows/:knows ?b FILTER (?a != ?b) } ORDER BY ?b LIMIT 10',
  'SELECT * { ?p a :Person OPTIONAL { ?p :email ?email } FILTER (?p = :p1) }',
  'SELECT * { ?p a :Admin OPTIONAL { ?p :nick ?name } ?other :name ?name }',
  'SELECT ?p { ?p a :Person MINUS { ?p a :Admin } }',
  'SELECT ?p { ?p a :Admin FILTER NOT EXISTS { ?p :knows [ a :Admin ] } }',
  'SELECT ?p { ?p a :Admin FILTER EXISTS { SELECT ?p { ?p :knows ?friend } LIMIT 1 } }',
  'SELECT ?p { ?p a :Admin FILTER EXISTS { SELECT ?p { ?p :knows ?friend } OFFSET 2 } }',
  'SELECT * { ?p a :Admin BIND (EXISTS { ?p :email ?email } AS ?reachable) }',
  'SELECT * { ?p a :Admin LATERAL { SELECT ?p ?age { ?p :knows/:age ?age } ORDER BY ?age LIMIT 1 } }',
  'SELECT * { ?p a :Admin BIND (UUID() AS ?id) ?p :knows ?friend }',
  'SELECT * { ?p a :Admin { SELECT ?p (COUNT(*) AS ?n) { ?other :knows ?p } GROUP BY ?p } }',
  'SELECT * { :p0 :knows ?p { ?p :name ?label } UNION { ?p :email ?label } }',
  'SELECT ?b { :p0 (:knows|^:follows)+ ?b }',
  'SELECT * { ?a a :Admin; :knows* :p1 }',
  'SELECT * { GRAPH ?g { :p0 :follows ?b OPTIONAL { ?b :follows ?c } } }',
  'SELECT * { ?a a :Admin GRAPH ?g { ?a :follows+ ?b } }',
  'SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }',
  'SELECT * { ?a :name ?x . ?b :email ?y FILTER (?x = ?y) }',
  'SELECT * { ?a :name ?x . ?b :city ?y FILTER (STR(?x) = STR(?y)) }',
  'SELECT * { ?a :name ?x OPTIONAL { ?b :email ?y FILTER sameTerm(?x, ?y) } }',
  'SELECT ?p { ?p a :Admin MINUS { ?p :knows ?friend } }',
  'SELECT ?p { ?p a :Person FILTER EXISTS { ?p :email ?email } }',
  'SELECT ?p { ?p :age ?age FILTER (?age = 1 || ?age = 7) }',
  'SELECT (COUNT(*) AS ?n) { ?a :knows ?b . ?b :knows ?c . ?c :knows ?d }',
  'SELECT DISTINCT ?city { ?a :city ?city; :knows ?b, ?c, ?d }',
  'SELECT * { ?a :knows ?b, ?c, ?d . ?b :knows ?c, ?d . ?c :knows ?d }',
  'SELECT ?a { ?a :knows+ ?a }',
  'SELECT * { ?a a :Person OPTIONAL { ?a :name ?u } ?b a :Person OPTIONAL { ?b :email ?v } FILTER (?u = ?v) }',
  'SELECT * { ?a :city ?x; :knows ?y . ?b a :Admin FILTER (?b IN (?x, ?y)) }',
  'SELECT ?a { ?a :age ?x OPTIONAL { ?b :age ?y FILTER (?y > ?x) } FILTER (!BOUND(?b)) }',
  'SELECT DISTINCT ?x { ?a :age ?x; :city ?city . ?b :city ?city; :age ?y . ?c :age ?y; :name ?name }',
  'ASK { ?p :age ?age; :email ?email FILTER (STRLEN(?email) > ?age) }',
];

const peopleStore = () => storeOf(Array.from({ length: PEOPLE }, (_, at) => person(at)).join('\n'));

test('a table that would not fit in memory is not built within an OPTIONAL', async () => {
  const store = await peopleStore();
  const text = 'SELECT * { ?a :knows ?b OPTIONAL { ?c :knows ?b; :age ?age FILTER (?a != ?c) } }';
  expect(await store.explain(text, { prefixes })).toContain('Hash join');
  expect(await store.explain(text, { prefixes, memoryBytes: 100_000 })).not.toContain('Hash join');
});

test('typical queries have the plans of plans.txt', async () => {
  const store = await peopleStore();
  const plans: string[] = [];
  for (const text of QUERIES) plans.push(`# ${text}\n${await store.explain(text, { prefixes })}`);
  const friends = steps().out(ex('knows'));
  const traversals = {
    'from(:p0).repeat(out(:knows)).has(a :Admin)': store
      .from(ex('p0'))
      .repeat(friends)
      .has(new URL('http://www.w3.org/1999/02/22-rdf-syntax-ns#type'), ex('Admin')),
    'from(:p0).out(:knows).optional(out(:knows).limit(1).tag("one"))': store
      .from(ex('p0'))
      .follow(friends)
      .optional(friends.limit(1).tag('one')),
  };
  for (const [title, path] of Object.entries(traversals)) plans.push(`# ${title}\n${await path.explain()}`);
  const text = short(plans.join('\n\n')).replaceAll('<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>', 'a');
  await expect(`${text}\n`).toMatchFileSnapshot('plans.txt');
});
