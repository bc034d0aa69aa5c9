import fc from 'fast-check';
import { Parser } from 'n3';
import { describe, expect, test } from 'vitest';
import { blank, iri, string } from '../../src/value/construct.ts';
import { quad, toQuad, triple } from '../../src/value/convert.ts';
import { resolveIri } from '../../src/value/iri.ts';
import { MAX_TRIPLE_DEPTH } from '../../src/value/value.ts';
import { anyQuad } from '../arbitraries.ts';
import { chunkOf, cut, failure, lineOf, read, readChunks, SEED } from './documents.ts';
import { Speller } from './spelling.ts';

const [s, p] = [iri('urn:s'), iri('urn:p')];
const GOOD = '<urn:s> <urn:p> <urn:o> .';
const MIB = 1024 * 1024;

const anySizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
const anyChoices = fc.array(fc.nat(59), { minLength: 7, maxLength: 40 });

function readWithN3(text: string) {
  return new Parser({ format: 'N-Quads', blankNodePrefix: '' }).parse(text).map(toQuad);
}

describe('the scanner', () => {
  test('agrees with n3 on any spelling of any quads, however the bytes are cut', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(anyQuad), anyChoices, anySizes, async (quads, choices, sizes) => {
        const text = new Speller(choices).document(quads);
        expect(readWithN3(text)).toEqual(quads);
        expect(await read(cut(Buffer.from(text), sizes))).toEqual(quads);
      }),
      { seed: SEED, numRuns: 400 },
    );
  });

  test('encodes exactly the values that the value layer would, each once', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(anyQuad, { minLength: 1 }), anyChoices, async (quads, choices) => {
        const [{ values, quads: references }] = await readChunks(new Speller(choices).document(quads));
        const model = chunkOf(quads);
        const end = model.values.offsets[model.values.count];
        expect(values.count).toBe(model.values.count);
        expect(values.bytes.subarray(0, end)).toEqual(model.values.bytes.subarray(0, end));
        expect(references).toEqual(model.quads);
      }),
      { seed: SEED, numRuns: 300 },
    );
  });

  test('answers a damaged line with a syntax error or with the quads that n3 reads', async () => {
    const anyDamage = fc.constantFrom('', ...' <>"\\.@^_#-(é\n');
    await fc.assert(
      fc.asyncProperty(
        anyQuad,
        fc.nat(),
        fc.nat(2),
        anyDamage,
        async (original, position, removed, damage) => {
          const characters = [...lineOf(original)];
          characters.splice(position % characters.length, removed, damage);
          const text = characters.join('');
          // The grammar allows two dots in a row within a label, and n3 does not.
          fc.pre(!text.includes('..'));
          const result = await read(text).catch((error: Error) => error);
          if (result instanceof Error)
            expect(result).toMatchObject({ code: 'SYNTAX', line: expect.any(Number) });
          else expect(result).toEqual(readWithN3(text));
        },
      ),
      { seed: SEED, numRuns: 2000 },
    );
  });

  test('resolves relative IRIs as the value layer does', async () => {
    const anyReference = fc.string({ unit: fc.constantFrom(...'ab/.#?:é', '..', '//') });
    const anyBase = fc.constantFrom(
      'http://h',
      'http://h/a/b?q#f',
      'http://h/a/../b/',
      'urn:a:b',
      'x:a/b',
      'x:',
    );
    await fc.assert(
      fc.asyncProperty(anyReference, anyBase, async (reference, base) => {
        const [{ subject, object }] = await read(`<${reference}> <urn:p> ""^^<${reference}> .`, { base });
        expect(subject.value).toBe(resolveIri(reference, base));
        expect(object).toMatchObject({ datatype: subject.value });
      }),
      { seed: SEED, numRuns: 1500 },
    );
  });

  test('cuts a long document into bounded chunks that each stand alone', async () => {
    const graph = iri('urn:g');
    const quads = Array.from({ length: 70_000 }, (_, row) =>
      quad(iri(`urn:${row % 5000}:same-ending`), p, row, graph),
    );
    const text = quads.map(lineOf).join('');
    const withoutGraph = text.replaceAll('<urn:g>', '');
    const sizes = (await readChunks(withoutGraph)).map((chunk) => chunk.quads.length / 4);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(65_536);
    expect((await read(withoutGraph, { graph })).map(lineOf).join('') === text).toBe(true);
  });

  test('tells very many datatypes apart', async () => {
    const text = Array.from({ length: 9000 }, (_, row) => `_:s <urn:p> "x"^^<urn:type:${row}> .\n`).join('');
    expect((await read(text)).map(lineOf).join('') === text).toBe(true);
  });
});

describe('a document as it was saved', () => {
  test('may start with a byte order mark, while one inside a literal is kept', async () => {
    const bytes = Buffer.from('\ufeff<urn:s> <urn:p> "\ufeffa" .');
    expect(await read(cut(bytes, [1]))).toEqual([quad(s, p, '\ufeffa')]);
  });

  test('may have a byte order mark where two files were joined', async () => {
    expect(await read(`\ufeff${GOOD}\n\ufeff# c\n\ufeff${GOOD}\n`)).toHaveLength(2);
  });

  test('may be split at any byte or code unit', async () => {
    const text = '<urn:s> <urn:p> "ø€𝄞" .';
    for (const whole of [text, Buffer.from(text)]) {
      for (let at = 0; at <= whole.length; at++) {
        expect(await read([whole.slice(0, at), whole.slice(at)])).toEqual([quad(s, p, 'ø€𝄞')]);
      }
    }
  });

  test('may mix line endings and end in spaces', async () => {
    expect(await read(`${GOOD}\r\n${GOOD}\r${GOOD}\n${' '.repeat(5000)}`)).toHaveLength(3);
  });

  test.each(['', '\n', '\ufeff', '# only a comment', 'VERSION "1.2"\n'])('may be just %j', async (text) => {
    expect(await readChunks(text)).toEqual([]);
  });
});

describe('blank nodes', () => {
  const text = '_:a <urn:p> <<( _:a <urn:p> _:é )>> _:a .';

  test('belong to one document, also inside triple terms', async () => {
    const [first] = await read(text, { keepBlankLabels: false });
    const [second] = await read(text, { keepBlankLabels: false });
    const other = blank(first.subject.value.replace(/a$/, 'é'));
    expect(first).toEqual(quad(first.subject, p, triple(first.subject, p, other), first.subject));
    expect(second.subject).not.toEqual(first.subject);
  });

  test('may have dots inside a label, but not at its end', async () => {
    expect(await read('_:a..b <urn:p> _:c.d.')).toEqual([quad(blank('a..b'), p, blank('c.d'))]);
  });
});

describe('an error', () => {
  test('for a relative IRI names the place, the cause and the way out', async () => {
    const error = await failure(read(`${GOOD}\n\n</en/speed> <urn:p> "x" .`, { name: 'films.nq' }));
    expect(error).toMatchObject({ code: 'SYNTAX', line: 3 });
    expect(error.message).toBe(
      'films.nq:3: </en/speed> is a relative IRI, which N-Quads does not allow. ' +
        'Give a base with --base or the base option. For a dump of Cayley, give --dialect cayley.',
    );
  });

  test.each([
    ['<urn:s> <urn:p> <http://t.example/red barn> .', 'holds a space'],
    ['<urn:s> <urn:p> <urn:a\\u003E\\u0020\\u003Curn:b> .', 'holds the character >'],
    ['<urn:s> <urn:p> <urn:a\\n> .', 'not a valid escape in an IRI'],
    ['<urn:s> <urn:p> <urn:o .', 'no closing >'],
    ['<urn:s> <urn:p> "a .', 'no closing quote'],
    ['<urn:s> <urn:p> "a\\', 'no closing quote'],
    ['<urn:s> <urn:p> "\\q" .', '\\q is not a valid escape'],
    ['<urn:s> <urn:p> "\\u12" .', 'not a valid escape'],
    ['<urn:s> <urn:p> "\\uD834\\uDD1E" .', '\\uD834 names no character'],
    ['<urn:s> <urn:p> "\\UFFFFFFFF" .', 'names no character'],
    ['<urn:s> <urn:p> "a"@ .', 'not a language tag'],
    ['<urn:s> <urn:p> "a"@en--RTL .', 'not a base direction'],
    ['<urn:s> <urn:p> "a"^^xsd:string .', 'datatype IRI'],
    [
      '<urn:s> <urn:p> "a"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> .',
      'needs a language tag',
    ],
    ['_:-a <urn:p> <urn:o> .', 'not a blank node label'],
    ['_: <urn:p> <urn:o> .', 'not a blank node label'],
    ['"a" <urn:p> <urn:o> .', 'Expected a subject'],
    ['<urn:s> _:p <urn:o> .', 'Expected a predicate'],
    ['<urn:s> <urn:p> 7 .', 'Expected an object'],
    ['<urn:s> <urn:p> <urn:o>', 'the final dot, but found the end of the line'],
    ['<urn:s> <urn:p> <<( <urn:s> <urn:p> <urn:o> >> .', 'Expected )>>'],
    [`${GOOD} ${GOOD}`, 'its own line'],
    ['@prefix a: <urn:a> .', 'If this is Turtle'],
    ['\x1b[2J', "'\\u001B[2J'"],
  ])('in %j names its line and cause', async (line, cause) => {
    const error = await failure(read(`${GOOD}\n${line}\n${GOOD}\n`));
    expect(error).toMatchObject({ code: 'SYNTAX', line: 2 });
    expect(error.message).toMatch(/^Line 2: /);
    expect(error.message).toContain(cause);
  });

  test('for a graph in N-Triples points to N-Quads', async () => {
    const error = await failure(read('<urn:s> <urn:p> <urn:o> <urn:g> .', { format: 'ntriples' }));
    expect(error.message).toContain('If this is N-Quads');
  });

  test('has the right line for any line endings and any cuts', async () => {
    const anyLine = fc.tuple(fc.constantFrom('', GOOD, '#'), fc.constantFrom('\n', '\r', '\r\n'));
    const anyBadLine = fc.constantFrom('?', '# \xff', '<urn:s> <urn:p> "\xe9" .');
    const smallSizes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(fc.array(anyLine), anyBadLine, smallSizes, async (lines, bad, sizes) => {
        const before = lines.flat().join('');
        const error = await failure(read(cut(Buffer.from(`${before}${bad}\n?`, 'latin1'), sizes)));
        expect(error.line).toBe(before.split(/\r\n|\r|\n/).length);
      }),
      { seed: SEED, numRuns: 400 },
    );
  });

  test('is the first in the document, even if invalid UTF-8 follows', async () => {
    expect((await failure(read(Buffer.from(`${GOOD}\n?\n\xff\n`, 'latin1')))).line).toBe(2);
  });
});

describe('limits', () => {
  function* repeated(character: string, length: number): Iterable<Uint8Array> {
    const piece = Buffer.alloc(4096, character);
    for (let sent = 0; sent < length; sent += piece.length) yield piece;
  }

  test('a literal of 30 MiB may arrive in small pieces', async () => {
    const [{ object }] = await read(['<urn:s> <urn:p> "', ...repeated('z', 30 * MIB), '\\n" .']);
    expect(object.value === string(`${'z'.repeat(30 * MIB)}\n`).value).toBe(true);
  });

  test('a line over 256 MiB is refused before it ends', async () => {
    function* endless() {
      yield `${GOOD}\n#`;
      yield* repeated('z', Infinity);
    }
    expect(await failure(read(endless()))).toMatchObject({ code: 'LIMIT', line: 2 });
  });

  test('triple terms may nest as deep as the value layer allows', async () => {
    const nested = (depth: number) =>
      `_:s <urn:p> ${'<<( _:s <urn:p> '.repeat(depth)}_:o${' )>>'.repeat(depth)} .`;
    expect((await read(nested(MAX_TRIPLE_DEPTH))).map(lineOf)).toEqual([`${nested(MAX_TRIPLE_DEPTH)}\n`]);
    expect(await failure(read(nested(MAX_TRIPLE_DEPTH + 1)))).toMatchObject({ code: 'LIMIT', line: 1 });
  });
});
