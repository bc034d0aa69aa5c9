import type { Scalar, ScalarTag, YAMLMap, YAMLSeq } from 'yaml';
import yaml from '#yaml';
import { type Format, type Node, stringNode } from './tree.ts';
import { readYaml } from './yaml-reader.ts';
import { spellScalar } from './yaml-scalars.ts';

/** Lets the `yaml` package lay out the document, with each scalar as `spellScalar` gives it. */
const AS_SPELLED: ScalarTag = {
  tag: '!spelled',
  default: true,
  identify: (value) => typeof value === 'string',
  resolve: (text) => text,
  stringify: ({ value }) => String(value),
};

function layoutOf(node: Node): Scalar | YAMLMap | YAMLSeq {
  const { Pair, Scalar, YAMLMap, YAMLSeq } = yaml();
  if (node.kind === 'list') return Object.assign(new YAMLSeq(), { items: node.items.map(layoutOf) });
  if (node.kind !== 'map') return new Scalar(spellScalar(node));
  const items = [...node.members].map(
    ([key, member]) => new Pair(layoutOf(stringNode(key)), layoutOf(member)),
  );
  return Object.assign(new YAMLMap(), { items });
}

function write(root: Node): string {
  const document = new (yaml().Document)(null, {
    schema: 'failsafe',
    customTags: (tags) => [AS_SPELLED, ...tags],
  });
  document.contents = layoutOf(root);
  return document.toString();
}

export const YAML_FORMAT: Format = { read: readYaml, write, bytesSpelling: '!!binary <base64>' };
