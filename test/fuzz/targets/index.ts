import type { Target } from '../target.ts';
import { decodeTarget } from './decode.ts';
import { gizmoTarget } from './gizmo.ts';
import { jsonLdTarget } from './jsonld.ts';
import { keysTarget } from './keys.ts';
import { lexicalTarget } from './lexical.ts';
import { cayleyTarget, lenientTarget, strictTarget } from './nquads.ts';
import { pagesTarget } from './pages.ts';
import { sparqlTarget } from './sparql.ts';
import { tableTarget } from './table.ts';
import { termsTarget } from './terms.ts';
import { recogniseTarget, turtleTarget } from './turtle.ts';

export const TARGETS: Readonly<Record<string, () => Target | Promise<Target>>> = {
  nquads: strictTarget,
  lenient: lenientTarget,
  cayley: cayleyTarget,
  turtle: turtleTarget,
  recognise: recogniseTarget,
  terms: termsTarget,
  lexical: lexicalTarget,
  sparql: sparqlTarget,
  gizmo: gizmoTarget,
  keys: keysTarget,
  pages: pagesTarget,
  jsonld: jsonLdTarget,
  decode: decodeTarget,
  table: tableTarget,
};
