import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { ReadOptions } from '../../../src/format/read.ts';
import type { Quad, QuadratError } from '../../../src/index.ts';
import { anyQuad } from '../../arbitraries.ts';
import { cut, lineOf, read, SEED, write } from '../../format/documents.ts';
import { Speller } from '../../format/spelling.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';
import { readByModel } from './nquads-model.ts';

const XSD = 'http://www.w3.org/2001/XMLSchema#';

export const TERM_WORDS = wordsOf(String.raw`< > <urn:a> <a> <> _: _:b " "" "a" \ \" \\ \n \u \u0041 \u0020
  \uD800 \U0010FFFF \U00110000 @ @en -- --rtl - ^^ . .. # % : / <<( )>> << >> <<(_:s<urn:p> 0 VERSION
  ^^<${XSD}integer> ^^<${XSD}double> ^^<${XSD}base64Binary> ^^<${XSD}dateTime> ^^<${XSD}string>`);

const SAMPLES = fc
  .sample(
    fc.tuple(fc.array(anyQuad, { minLength: 1, maxLength: 3 }), fc.array(fc.nat(59), { minLength: 7 })),
    {
      seed: SEED,
      numRuns: 30,
    },
  )
  .flatMap(([quads, choices]) => [
    quads.map(lineOf).join(''),
    new Speller(choices).document(quads).replace(/^\ufeff/, ''),
  ]);

/** Keeps the input from being taken for an archive, another encoding or another format. */
const FIRST_LINE = Buffer.from('<urn:first> <urn:line> "of the document" .\n');

/** Reads a document whole and in small pieces, which must agree. What it gives must survive a dump. */
async function readEitherWay(
  document: Buffer,
  options: Partial<ReadOptions>,
): Promise<Quad[] | QuadratError> {
  const whole = await attempt(() => read(document, options));
  const sizes = [1, 2, 7 + (document.length >> 3)];
  const pieced = await attempt(() => read(cut(document, sizes), { ...options, onSkip: undefined }));
  assert.deepEqual(isRefusal(pieced) ? pieced.line : pieced, isRefusal(whole) ? whole.line : whole);
  if (isRefusal(whole)) assert.match(whole.code, /^(?:SYNTAX|LIMIT)$/);
  else assert.deepEqual(await read(await write(whole, { format: 'nquads' })), whole);
  return whole;
}

function modelTarget(lenient: boolean): Target {
  return {
    samples: SAMPLES,
    words: TERM_WORDS,
    async check(input) {
      await attempt(() => read(input, { lenient, base: 'http://t.example/a/b' }));
      const document = Buffer.concat([FIRST_LINE, input]);
      const skipped: number[] = [];
      const outcome = await readEitherWay(document, { lenient, onSkip: ({ line }) => skipped.push(line) });
      // The model knows nothing of files that were joined.
      if (input.includes('\ufeff') && /(?:^|[\r\n."])[ \t]*\ufeff/.test(input.toString())) return false;
      const { quads, badLines } = await readByModel(document);
      if (lenient) assert.deepEqual({ quads: outcome, badLines: skipped }, { quads, badLines });
      else assert.deepEqual(isRefusal(outcome) ? outcome.line : outcome, badLines[0] ?? quads);
      return badLines.length <= Number(lenient);
    },
  };
}

export const strictTarget = (): Target => modelTarget(false);
export const lenientTarget = (): Target => modelTarget(true);

/** What Cayley lacks, or spells in a way of its own. */
const DIFFERS_IN_CAYLEY = /<<\(|--(?:ltr|rtl)|<(?:rdfs?|owl|xsd|schema):|schema\.org|True|False|Inf|E[+-]/;

export const cayleyTarget = (): Target => ({
  samples: [
    ...SAMPLES.slice(0, 20),
    'alice follows bob .\nbob status "cool person" smart_graph .\n"cool person" <is> 42 .\n',
    '</en/tea> <rdf:type> <schema:Thing> <a b> . # c\n_:a/b _:p "7"^^<schema:Integer> .\n<> <p> <o> .',
    '"é"@fr <p> "1.5E+02"^^<xsd:double> "True"^^<schema:Boolean> .\n<s> <p> "é"@fr .',
  ],
  words: [...TERM_WORDS, 'word', '<rdf:', '^^<schema:Float>', '"+Inf"', '../', '//'],
  async check(input) {
    const base = input.length % 2 === 0 ? undefined : 'http://t.example/a/b';
    const outcome = await readEitherWay(Buffer.concat([FIRST_LINE, input]), { dialect: 'cayley', base });
    const common = (await readByModel(input)).quads
      .map(lineOf)
      .filter((line) => !DIFFERS_IN_CAYLEY.test(line));
    const again = await read(common.join(''), { dialect: 'cayley' });
    assert.deepEqual(again.map(lineOf).sort(), common.sort());
    return !isRefusal(outcome);
  },
});
