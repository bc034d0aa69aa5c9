import { expect, test } from 'vitest';
import { blank, formatValue, iri, quad, triple } from '../../src/index.ts';
import { findPeer, runPeer } from '../peers/peer.ts';
import { ex } from '../support.ts';
import { write } from './documents.ts';

const GRAPHVIZ = { name: 'Graphviz', commands: ['dot'], probe: ['-V'] };

interface Drawn {
  readonly _ldraw_: readonly { readonly text?: string }[];
}

test('a resource is one node, a literal is a box, and a named graph is on the edge', async () => {
  const quads = [quad(ex('a'), ex('p'), blank('b')), quad(blank('b'), ex('p'), 'x', ex('g'))];
  expect(
    await write(quads, { format: 'dot', prefixes: { t: 'http://t.example/' } }),
  ).toBe(String.raw`digraph {
  rankdir=LR;
  "<http://t.example/a>" [label="t:a"];
  "_:b" [label="_:b"];
  "<http://t.example/a>" -> "_:b" [label="t:p"];
  value1 [shape=box, label="\"x\""];
  "_:b" -> value1 [label="t:p\n" + "in t:g"];
}
`);
});

test('Graphviz draws every value as it is spelt, and interprets nothing in it', async (context) => {
  const dot = findPeer(context, GRAPHVIZ);
  const objects = [
    ...['\\N \\G \\l \\', '"]; evil -> node [label="', '<b>&lt;&#65;&amp;</b>', '{a|b}', 'a\nb\0\x1b', 'ø𝄞'],
    ...['\\"'.repeat(99), 'x'.repeat(20_000), iri('urn:a&amp;b'), triple(ex('s'), ex('p'), 7)],
  ];
  const text = await write(
    objects.map((object) => quad(ex('s'), ex('p'), object)),
    { format: 'dot' },
  );
  const nodes: Drawn[] = JSON.parse(runPeer(dot, ['-Tjson'], text)).objects;
  const labels = nodes.map(({ _ldraw_ }) => _ldraw_.map(({ text }) => text ?? '').join(''));
  expect(labels).toEqual([ex('s'), ...objects].map((value) => formatValue(value)));
});
