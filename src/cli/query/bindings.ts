/** The terms that `--bind` gives to variables. */
import { InvalidArgumentError } from 'commander';
import { QuadratError } from '../../errors.ts';
import { BARE_FORMS } from '../../format/results/tsv.ts';
import { typed, type Value } from '../../index.ts';
import { isPrefixName } from '../../value/prefix.ts';
import { parseTerm } from '../arguments.ts';
import type { Prefixes } from './prefixes.ts';

/** The text of a valid term for each variable. */
export type Bindings = ReadonlyMap<string, string>;

const ANYTHING = /^/;
const ADDRESS = /@/;
const TELEPHONE = /^(?:\+|[\d().-]{3,}(?:[;?,]|$))/;

/**
 * The URI schemes that need no `//`, each with a sign of its IRIs in what follows the colon. Several are also
 * popular prefixes, whose names, such as `geo:lat` and `data:plot1`, do not have that sign.
 */
const SCHEMES: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    acct: ADDRESS,
    ark: /^\/?\d+\//,
    blob: /:/,
    cid: ADDRESS,
    data: /,/,
    did: /^[a-z\d]+:/,
    doi: /^10\.[\d.]+\//,
    fax: TELEPHONE,
    file: /^\//,
    geo: /^-?[\d.]+,/,
    hdl: /^[\d.]+\//,
    info: /\//,
    isbn: /^[\d-]{9,}X?$/i,
    jar: /!\//,
    magnet: /^\?/,
    mailto: ANYTHING,
    mid: ADDRESS,
    news: /@|^[a-z]+\.[a-z]/,
    oai: /:/,
    pkg: /\//,
    sip: ADDRESS,
    sips: ADDRESS,
    sms: TELEPHONE,
    swh: /^\d+:/,
    tag: /,\d{4}[\d-]*:/,
    tel: TELEPHONE,
    urn: ANYTHING,
    uuid: /^[\da-f]{8}-/i,
    xmpp: ADDRESS,
  }),
);

/** The parts of a term that could be a prefixed name. */
export function splitName(term: string): { prefix: string; local: string } | undefined {
  const [, prefix, local] = /^([^:]*):(?!\/\/)(.*)$/.exec(term) ?? [];
  return prefix !== undefined && isPrefixName(prefix) ? { prefix, local } : undefined;
}

function parseFullTerm(text: string): Value {
  const [datatype] = [...BARE_FORMS].find(([, form]) => form.test(text)) ?? [];
  return datatype ? typed(text, datatype) : parseTerm(text);
}

/** Reads one `--bind`. */
export function addBinding(text: string, earlier?: Bindings): Bindings {
  const [, variable, term] = /^[?$]?([\p{L}\p{M}\p{N}_]+)=(.*)$/su.exec(text) ?? [];
  if (variable === undefined) throw new InvalidArgumentError('Give a variable, = and a term, such as n=5.');
  // The prefixes are not all known yet, so any name may turn out to be one.
  const name = splitName(term);
  parseFullTerm(name ? `urn:${name.local}` : term);
  return new Map(earlier).set(variable, term);
}

/** A term with any prefix expanded. For a message, it came after `flag`, with `lead` in front. */
export function withoutPrefix(flag: string, lead: string, term: string, prefixes: Prefixes): string {
  const name = splitName(term);
  if (!name || !prefixes.has(name.prefix)) return term;
  const expanded = prefixes.get(name.prefix) + name.local;
  if (expanded === term || !SCHEMES.get(name.prefix.toLowerCase())?.test(name.local)) return expanded;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${flag} ${lead}${term} has two readings, since ${name.prefix} is both a URI scheme and a declared prefix. ` +
      `For the IRI as it stands, write '${lead}<${term}>'. For the prefixed name, write '${lead}<${expanded}>'.`,
  );
}

/** The value of each variable. A term that is both a prefixed name and a likely IRI is refused. */
export function boundValues(bindings: Bindings, prefixes: Prefixes): Record<string, Value> {
  return Object.fromEntries(
    [...bindings].map(([variable, term]) => [
      variable,
      parseFullTerm(withoutPrefix('--bind', `${variable}=`, term, prefixes)),
    ]),
  );
}
