import { formatBase64, parseBase64 } from './base64.ts';
import { parseJsonTree } from './json-parser.ts';
import { type Format, isNonFinite, MAX_DEPTH, type Members, type Node } from './tree.ts';

function block(opener: string, entries: readonly string[], closer: string, indent: string): string {
  if (entries.length === 0) return opener + closer;
  return `${opener}\n${indent}  ${entries.join(`,\n${indent}  `)}\n${indent}${closer}`;
}

function write(node: Node, indent: string): string {
  const deeper = `${indent}  `;
  switch (node.kind) {
    case 'null':
      return 'null';
    case 'bool':
    case 'string':
      return JSON.stringify(node.value);
    case 'bytes':
      return `{"binary": true, "value": "${formatBase64(node.value)}"}`;
    case 'number':
      // Many readers of JSON round every number to a double.
      return node.isBig || isNonFinite(node.numeral) ? `"${node.numeral}"` : node.numeral;
    case 'list':
      return block(
        '[',
        node.items.map((item) => write(item, deeper)),
        ']',
        indent,
      );
    case 'map': {
      const entries = [...node.members].map(
        ([key, member]) => `${JSON.stringify(key)}: ${write(member, deeper)}`,
      );
      return block('{', entries, '}', indent);
    }
  }
}

function bytesInMap(members: Members): Uint8Array | undefined {
  const [flag, text] = [members.get('binary'), members.get('value')];
  const hasShape = members.size === 2 && flag?.kind === 'bool' && flag.value && text?.kind === 'string';
  return hasShape ? parseBase64(text.value, text.line) : undefined;
}

export const JSON_FORMAT: Format = {
  // Bytes at the deepest level are one more map.
  read: (text) => parseJsonTree(text, MAX_DEPTH + 1),
  write: (root) => `${write(root, '')}\n`,
  bytesSpelling: '{"binary": true, "value": "<base64>"}',
  bytesInMap,
};
