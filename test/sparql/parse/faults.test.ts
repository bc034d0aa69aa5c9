import { expect, test } from 'vitest';
import { faultOf } from './support.ts';

/** `▶` marks the place of the fault, and is not part of the text. */
const FAULTS = [
  ['ASK { ?s ?p ?o\n ▶?s ?q ?r }', '?s is not expected here. Expected ".", ";", "," or "}". Perhaps a dot'],
  [
    'ASK {\r\n OPTIONAL { ?s ?p ?o }▶ # }\r\n',
    'ends too early. Expected a triple, a keyword such as FILTER, or "}". The { at line 1, column 5 is not closed.',
  ],
  ['ASK {\r FILTER (STR(?a) ▶}', 'The ( at line 2, column 9 is not closed.'],
  ['ASK { ?s ?p "𝄞" ▶§ }', '§ is not SPARQL.'],
  ['ASK {} ▶}', 'a closing brace too many'],
  ['ASK {} ▶thanks', 'thanks is not expected here. Expected the end of the query.'],
  ['ASK {} LIMIT 1 ▶ORDER BY ?a', 'The order is GROUP BY'],
  ['ASK {} LIMIT ▶-1', 'a whole number'],
  ['ASK {} LIMIT ▶10px', '10px is not expected'],
  ['ASK {} ORDER BY DESC ▶?a', 'Write DESC(?name).'],
  ['ASK {} ▶DELETE WHERE {}', 'cannot share a text'],
  ['▶SELCT * {}', 'SELCT is not expected here. Expected SELECT, ASK'],
  ['SELECT ▶COUNT(?a) AS ?n {}', 'as (… AS ?name)'],
  ['SELECT ?a ▶AS ?b {}', 'as (… AS ?name)'],
  ['SELECT (?a▶) {}', 'A variable alone takes no parentheses.'],
  ['SELECT ?a▶, ?b {}', 'no commas'],
  ['SELECT ▶WHERE {}', 'Expected a variable, "(" or "*".'],
  ['SELECT ?a ▶WITH { } AS %b {}', 'Named subqueries'],
  ['ASK { ?s ?p ?o ▶SELECT * {} }', 'braces of its own'],
  ['ASK { ?s ▶author ?o }', 'author is not expected here. Expected a predicate.'],
  ['ASK { ?s ▶A ?o }', 'a is in lower case'],
  ['ASK { ?s ?p ▶oak }', 'a string is in quotes'],
  ['ASK { ?s ?p ▶data1 }', 'data1 is not expected'],
  ['ASK { ?s :p▶{1,2} ?o }', 'repeats only with'],
  ['ASK { ?s :p/▶?q ?o }', 'may not hold a variable'],
  ['ASK { ?s :p+ ?o ▶{| :q 1 |} }', 'cannot have a reifier'],
  ['ASK { ?s ?p :a▶/b }', 'write / as \\/'],
  ['ASK { ?s ?p :Oak_▶(tree) }', 'write ( and ) as'],
  ['ASK { ▶// c\n }', 'A comment starts with #.'],
  ['ASK { [] ▶. }', 'Expected a predicate.'],
  ['ASK { << :s :p ▶() >> }', 'the object of a reified triple'],
  ['CONSTRUCT { ?s :p▶/:q ?o } {}', 'only in a pattern'],
  ['CONSTRUCT WHERE { ?s ?p ?o ▶FILTER (1) }', 'write CONSTRUCT { … } WHERE { … }'],

  ['ASK { FILTER (?a▶<?b&&?c>?d) }', 'To compare, put a space after the <.'],
  ['ASK { FILTER (?a ▶<> ?b) }', 'write !='],
  ['ASK { FILTER (?a =▶= ?b) }', 'write one ='],
  ['ASK { FILTER (?a ▶AND ?b) }', 'write &&'],
  ['ASK { FILTER (?a ▶&lt; ?b) }', 'an escape of HTML'],
  ['ASK { FILTER (?a) ▶< 1 }', 'whole within FILTER'],
  ['ASK { FILTER (1 < 2 ▶< 3) }', '< is not expected'],
  ['ASK { FILTER (▶LENGTH(?a)) }', 'no function of that name'],
  ['ASK { FILTER (▶_:b) }', 'A blank node may not stand in an expression.'],
  ['ASK { FILTER ▶STR(1, 2) }', 'STR takes 1 argument, not 2.'],
  ['ASK { FILTER ▶REGEX(1) }', 'REGEX takes 2 or 3 arguments, not 1.'],
  ['ASK { FILTER ▶NOW(1) }', 'NOW takes no arguments, not 1.'],
  ['ASK { FILTER BOUND(▶1) }', 'Expected a variable.'],
  ['ASK { FILTER SUM(▶*) }', 'Expected an expression.'],
  ['ASK { FILTER ▶ſtr(1) }', 'ſtr is not expected'],
  ['ASK { VALUES (?a) { (1 ▶2) } }', 'too many values'],
  ['ASK { VALUES (?a ?b) { ▶(1) } }', 'too few values'],
  ['ASK { VALUES (?a ▶$a) {} }', 'VALUES lists ?a twice.'],
  ['ASK { VALUES ?a { 1▶, 2 } }', 'no commas'],
  ['ASK { VALUES ?a { <<( ▶1 :p 1 )>> } }', 'Expected an IRI.'],

  ['ASK { ?s ▶nope:p ?o }', 'The prefix nope: is not declared. Add PREFIX nope: <…>.'],
  ['ASK { ?s ▶constructor:p ?o }', 'constructor: is not declared'],
  ['ASK { ?s ▶http://e.test/p ?o }', 'between < and >'],
  ['ASK { ?s ▶<p> ?o }', '<p> is a relative IRI, and there is no base. Write it in full, or add BASE <…>.'],
  ['ASK { ?s ▶<e:a b> ?o }', 'Write it as %20.'],
  ['ASK { ?s ▶<e:a\\u0020b> ?o }', 'holds a space'],
  ['ASK { ?s ▶<e:\ud800> ?o }', 'lone surrogate'],
  ['ASK { ?s ▶<e:a ?o }', 'has no closing >'],
  ['ASK { ?s :a▶%zz ?o }', 'two hexadecimal digits'],
  ['ASK { ?s :a▶\\b ?o }', '\\b is not a valid escape'],
  ['ASK { ?s ?p ▶"oak }\n"', 'no closing quote on its line'],
  ['ASK { ?s ?p ▶"oak\\', 'no closing quote'],
  ["ASK { ?s ?p ▶'''oak'' }", "Expected '''."],
  ['ASK { ?s ?p "a▶\\d" }', '\\d is not a valid escape. Write a backslash itself as \\\\.'],
  ['ASK { ?s ?p "▶\\u12" }', 'needs 4 hexadecimal digits'],
  ['ASK { ?s ?p "▶\\uD83C\\uDF33" }', 'names no character'],
  ['ASK { ?s ?p "▶\\U00110000" }', 'names no character'],
  ['ASK { ?s ?p ▶"\udc00" }', 'lone surrogate'],
  ['ASK { ?s ?p ▶"a"@en--up }', 'ltr or rtl'],
  ['ASK { ?s ?p ▶"a"@abcdefghi }', 'not a language tag'],
  ['ASK { ?s ?p ▶"a"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> }', 'needs a language tag'],
  ['▶@prefix a: <a:> .', 'with no @'],
  ['PREFIX a: <a:> ▶. ASK {}', 'no dot after them'],
  ['PREFIX ▶a <a:>', 'ends in a colon'],
  ['VERSION ▶"""1.2"""', 'a version in quotes'],

  [
    'SELECT▶\u00a0* {}',
    'Found a no-break space (U+00A0), which is not SPARQL. Expected a variable, "(" or "*". Write a plain space',
  ],
  ['ASK { ?s▶\u200b ?p ?o }', 'a zero-width space (U+200B)'],
  [
    'ASK { ?s ?p ▶“oak” }',
    'a curly quote (U+201C), which is not SPARQL. Expected an object. Write " in its place.',
  ],
  ['ASK { ?s ?p ▶"oak” }', 'a curly quote (U+201D)'],
  ['ASK { FILTER (1 ▶– 2) }', 'an en dash (U+2013)'],
  ['ASK { ▶\x1b[2J }', 'a control character (U+001B)'],
  ['ASK ▶｛}', 'a full-width { (U+FF5B)'],
  ['ASK { FILTER (?a） ▶}', '?a） before it holds a full-width ) (U+FF09).'],
  ['ASK { ▶\ufeffFILTER (1) }', 'a byte order mark (U+FEFF)'],
  ['ASK {▶\u2003}', 'a typographic space (U+2003)'],

  ['INSERT DATA { :s :p ▶?o }', '?o is a variable, which INSERT DATA may not hold.'],
  ['DELETE DATA { GRAPH ▶?g {} }', 'DELETE DATA may not hold'],
  ['DELETE DATA { ▶_:a :p 1 }', 'A blank node cannot be deleted by name. Match it with a variable.'],
  ['DELETE WHERE { ?s :p ▶(1) }', 'cannot be deleted'],
  ['DELETE { ?s :p 1 ▶{| :q 2 |} } WHERE {}', 'cannot be deleted'],
  ['INSERT DATA { _:a :p 1 }; INSERT DATA { ▶_:a :p 1 }', 'may not be used in two operations'],
  ['INSERT { :s :p 1 }▶', 'write INSERT DATA'],
  ['INSERT DATA {} ▶WHERE {}', 'leave out DATA'],
  ['INSERT ▶INTO :g {}', 'as GRAPH <…> { … }'],
  ['INSERT {} ▶DELETE {} WHERE {}', 'DELETE goes before INSERT.'],
  ['DELETE {} ▶FROM :g WHERE {}', 'USING in place of FROM'],
  ['WITH :g INSERT ▶DATA {}', 'WITH goes only with'],
  ['CLEAR ALL ▶CLEAR ALL', 'Expected ";" or the end of the update.'],
  ['CLEAR ALL ; ▶SELECT * {}', 'cannot share a text'],
  ['CLEAR ALL ; ▶;', 'Expected an operation'],
  ['DROP ▶:g', 'GRAPH, DEFAULT, NAMED or ALL'],
];

test.each(FAULTS)('%j is placed and explained', async (marked, explanation) => {
  const lines = marked.slice(0, marked.indexOf('▶')).split(/\r\n?|\n/);
  const [line, column] = [lines.length, [...lines[lines.length - 1]].length + 1];
  const fault = await faultOf(marked.replace('▶', ''));
  expect(fault.message).toContain(explanation);
  expect(fault.message).toMatch(new RegExp(`^Line ${line}, column ${column}: `));
  expect(fault).toMatchObject({ code: 'SYNTAX', line, column });
});

test.each(['x', '?x', '"', 'x:', '<x:', '1'])(
  'a message shows little of a long token that starts with %s',
  async (start) => {
    expect((await faultOf(`ASK {} ${start}${'1'.repeat(100_000)}`)).message.length).toBeLessThan(300);
  },
);
