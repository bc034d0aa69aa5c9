import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { ReadOptions } from '../../src/format/read.ts';
import { cut, failure, read, SEED } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const NAMESPACES = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:u="urn:"';
const rdf = (nodes: string): string => `<rdf:RDF ${NAMESPACES}>${nodes}</rdf:RDF>`;
const about = (properties: string): string =>
  rdf(`<rdf:Description rdf:about="urn:s">\n${properties}\n<u:z>ok</u:z></rdf:Description>`);

async function readLeniently(text: string, size = 1, options: Partial<ReadOptions> = { format: 'rdfxml' }) {
  const skipped: [line: number, text: string][] = [];
  const quads = await read(cut(Buffer.from(text), [size]), {
    ...options,
    base: 'urn:b',
    lenient: true,
    onSkip: ({ line, bytes }) => skipped.push([line, Buffer.from(bytes).toString()]),
  });
  return { quads, skipped };
}

describe('lenient', () => {
  test.each<[written: string, left?: string, skipped?: string]>([
    ['<u:p\r\n rdf:resource="urn:a b"/>'],
    ['<u:p><u:T rdf:about="urn:a b"><u:q>𝄞</u:q></u:T></u:p>'],
    ['<u:p><u:T nodeID="n"/></u:p>'],
    ['<u:p><u:A/><u:B/></u:p>'],
    ['<u:p>a <u:b>c</u:b></u:p>'],
    ['<u:p rdf:ID="r" rdf:resource="urn:o">text</u:p>'],
    ['<u:p rdf:ID="r" xml:lang="en_GB">x</u:p>'],
    ['<u:p lang="en">x</u:p>'],
    ['<u:p rdf:datatype="urn:a b">1</u:p>'],
    ['<u:p colour="red"/>'],
    ['<u:p rdf:parseType="Resource">text</u:p>'],
    ['<u:p rdf:parseType="Collection"><u:A/><u:B rdf:ID="1"/><u:C/></u:p>'],
    ['<u:p rdf:parseType="Triple"><rdf:Description rdf:about="urn:a" u:q="1" r="2"/></u:p>'],
    ['<u:p rdf:parseType="Literal" rdf:resource="urn:o"><a><b/></a></u:p>'],
    ['<p>x</p>'],
    ['stray'],
    ['<rdf:li rdf:resource="a b"/><rdf:li>2</rdf:li>', ':s rdf:_2 "2" .', '<rdf:li rdf:resource="a b"/>'],
    ['<u:p rdf:ID="1">x</u:p>', ':s :p "x" .', 'rdf:ID="1"'],
    [`<u:p><u:T u:q='a="1"' a = '2'/></u:p>`, `:s :p [ a :T; :q 'a="1"' ] .`, "a = '2'"],
    ['<u:p xml:lang="?" rdf:resource="urn:o" u:q="v"/>', ':s :p :o .', 'u:q="v"'],
  ])('skips what is bad in %j, to which a strict load points', async (written, left = '', part = written) => {
    const { quads, skipped } = await readLeniently(about(written));
    expectSameDataset(quads, await trig(`${left} :s :z "ok" .`));
    expect(skipped).toEqual([[2, part]]);
    const { message } = await failure(read(about(written), { format: 'rdfxml', base: 'urn:b' }));
    expect(message).toContain('--lenient');
  });

  test.each(['<u:p></u:q>', '<p>a & b</p>', '<v:p/>'])('stops at %j, which is not XML', async (written) => {
    expect((await failure(readLeniently(about(written)))).message).not.toContain('lenient');
  });

  /** A piece of a document; and for each way to damage it, its text then, and that of what must be left. */
  interface Part {
    readonly text: string;
    readonly damages: readonly (readonly [damaged: string, left: string | undefined])[];
  }

  /** `undefined` stands for a part that takes its parent with it, unless the parent `survives`. */
  function around(start: string, parts: Part[], end: string, survives: boolean, ...bad: string[]): Part {
    const whole = (at = -1, changed = ''): string =>
      start + parts.map(({ text }, index) => (index === at ? changed : text)).join('\n') + end;
    const inner = parts.flatMap(({ damages }, at) =>
      damages.map(
        ([damaged, left]) =>
          [whole(at, damaged), left === undefined && !survives ? left : whole(at, left)] as const,
      ),
    );
    const own = bad.map((badStart) => [badStart + whole().slice(start.length), undefined] as const);
    return { text: whole(), damages: [...inner, ...own] };
  }

  const id = fc.nat(20);
  const { node } = fc.letrec<{ node: Part; property: Part }>((tie) => ({
    node: fc
      .tuple(id, fc.boolean(), fc.array(tie('property'), { maxLength: 3 }))
      .map(([n, isNamed, parts]) => {
        const start = `<u:T ${isNamed ? `rdf:about="urn:n${n}"` : ''} u:a="${n}"`;
        const part = around(
          `${start}>`,
          parts,
          '</u:T>',
          true,
          '<u:T rdf:about="a b">',
          '<u:T rdf:nodeID="1">',
        );
        return { ...part, damages: [...part.damages, [part.text.replace('>', ' odd="1">'), part.text]] };
      }),
    property: fc.oneof(
      { maxDepth: 3 },
      id.map((n) =>
        around(`<u:p xml:lang="en">${n}`, [], '</u:p>', false, `<u:p xml:lang="e n">${n}`, `<u:p><u:T/>${n}`),
      ),
      id.map((n) =>
        around(
          `<u:p rdf:annotation="urn:r${n}" rdf:resource="urn:n${n}">`,
          [],
          '</u:p>',
          false,
          '<u:p rdf:annotation="urn:r" rdf:resource="urn:o">x',
        ),
      ),
      tie('node').map((part) => around('<u:q>', [part], '</u:q>', false, '<u:q>x', '<u:q><u:T/>')),
      fc
        .array(tie('node'), { maxLength: 3 })
        .map((parts) => around('<u:l rdf:parseType="Collection">', parts, '</u:l>', false)),
      fc
        .array(tie('property'), { maxLength: 2 })
        .map((parts) =>
          around(
            '<u:r rdf:parseType="Resource">',
            parts,
            '</u:r>',
            true,
            '<u:r rdf:parseType="Resource" u:a="1">',
          ),
        ),
    ),
  }));

  test('gives all of a damaged document but the damaged part, and reports that once', async () => {
    const nodes = fc.array(node, { minLength: 1, maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(nodes, fc.nat(), fc.integer({ min: 1, max: 200 }), async (parts, choice, size) => {
        const { damages } = around('', parts, '', true);
        const [damaged, left = ''] = damages[choice % damages.length];
        const { quads, skipped } = await readLeniently(rdf(damaged), size);
        expectSameDataset(quads, await read(rdf(left), { format: 'rdfxml' }));
        expect(skipped).toHaveLength(1);
        const [[line, text]] = skipped;
        expect(
          damaged
            .split('\n')
            .slice(line - 1)
            .join('\n'),
        ).toContain(text);
      }),
      { seed: SEED, numRuns: 200 },
    );
  });
});

describe('a root other than rdf:RDF', () => {
  const named = { format: undefined, namedFormat: 'rdfxml' } as const;
  const NODE = '<u:T rdf:about="#s" u:p="v"/>';

  test.each([
    [`<u:order ${NAMESPACES}><u:item>tea</u:item></u:order>`, 'root <u:order>, which is not RDF/XML'],
    [`<u:feed ${NAMESPACES}><u:a><u:b>1</u:b></u:a><u:c rdf:resource="urn:o"/></u:feed>`, 'root <u:feed>'],
    [`<list ${NAMESPACES}>${NODE}</list>`, 'root <list>'],
    [`<u:all ${NAMESPACES}>${rdf(NODE)}${rdf(NODE)}</u:all>`, 'several rdf:RDF'],
    ['<r:RDF xmlns:r="urn:rdf"/>', 'but is urn:rdf'],
  ])('is refused in %s, even by a lenient load', async (text, cause) => {
    expect((await failure(readLeniently(text, 50, named))).message).toContain(cause);
  });

  test('is a node where the document uses the RDF namespace, or the format is given', async () => {
    const plain = `<u:T ${NAMESPACES}><u:p>v</u:p></u:T>`;
    expectSameDataset(await read(plain, { format: 'rdfxml' }), await trig('[] a :T; :p "v" .'));
    const linked = plain.replace('</u:T>', '<u:q rdf:resource="urn:o"/></u:T>');
    expectSameDataset(await read(linked, named), await trig('[] a :T; :p "v"; :q :o .'));
  });

  test.each([named, { format: 'rdfxml' } as const])('may wrap one rdf:RDF, as in XMP', async (options) => {
    const warnings: string[] = [];
    const text = `<x:xmpmeta xmlns:x="adobe:ns:meta/" x:xmptk="1" xml:base="urn:b" xml:lang="en"><x:a>1</x:a>${rdf(NODE)}</x:xmpmeta>`;
    const quads = await read(text, { ...options, warn: (warning) => warnings.push(warning) });
    expectSameDataset(quads, await trig('<urn:b#s> a :T; :p "v"@en .'));
    expect(warnings).toEqual([expect.stringContaining('within <x:xmpmeta>')]);
  });
});

test("only references that depend on the caller's base are reported as relative", async () => {
  const found = new Set<string>();
  const text = rdf(
    '<u:T rdf:ID="a"><u:p xml:base="sub/" rdf:resource="b"/><u:p xml:base="http://h/" rdf:resource="c"/></u:T>',
  );
  await read(text, { format: 'rdfxml', base: 'file:///x', onRelative: (reference) => found.add(reference) });
  expect([...found]).toEqual(['#a', 'b']);
});

test.each(['<u:p datatpe="urn:d">1</u:p>', '<u:p><u:T abuot="urn:a"/></u:p>'])(
  'a misspelt attribute costs the element in %s',
  async (part) => {
    const names = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:u="urn:"';
    const text = `<rdf:Description ${names} rdf:about="urn:s">${part}<u:z>ok</u:z></rdf:Description>`;
    const quads = await read(text, { format: 'rdfxml', lenient: true });
    expect(quads.map(({ object }) => object.value)).toEqual(['ok']);
  },
);
