/**
 * A cursor holds the sort values and the id of a page's last object, so it needs no state and outlasts that object.
 * It starts with a check that also covers what it was made for. That finds mistakes, and is no secret.
 */
import { xsd } from '../../../vocab/index.ts';
import { describeInput, QuadratError } from '../../errors.ts';
import { formatValue, hashValue, parseValue, toTerm, typed } from '../../index.ts';
import type { NodeOrder, NodeQuery, Position } from '../../node-access.ts';
import { misuse } from '../model/misfit.ts';

const CHECK_BYTES = 9;

const encoder = new TextEncoder();

function purposeOf({ graph, domain }: NodeQuery, { keys, isDescending }: NodeOrder): string {
  const parts = keys.map(
    (key) => `${key.predicate.value} ${key.isInverse} ${key.isDescending} ${key.choice?.name}`,
  );
  const known = ('type' in domain ? [domain.type] : domain.predicates).map(({ value }) => value);
  return [graph.kind === 'default' ? '' : graph.value, ...known, ...parts, isDescending].join(' ');
}

function cursorOf(content: string, query: NodeQuery, order: NodeOrder): string {
  const [check, payload] = [hashValue(`${purposeOf(query, order)}\n${content}`), encoder.encode(content)];
  const bytes = new Uint8Array(CHECK_BYTES + payload.length);
  bytes.set(check.subarray(0, CHECK_BYTES));
  bytes.set(payload, CHECK_BYTES);
  return toTerm(bytes).value.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** It is safe in a URL. */
export function formatCursor(position: Position, query: NodeQuery, order: NodeOrder): string {
  return cursorOf(position.map((value) => (value ? formatValue(value) : '')).join('\n'), query, order);
}

function positionIn(cursor: string, query: NodeQuery, order: NodeOrder): Position | undefined {
  const base64 = cursor.replaceAll('-', '+').replaceAll('_', '/');
  const bytes = typed(base64.padEnd(Math.ceil(base64.length / 4) * 4, '='), xsd.base64Binary);
  if (bytes.kind !== 'bytes') return undefined;
  const content = new TextDecoder().decode(bytes.value.subarray(CHECK_BYTES));
  if (cursorOf(content, query, order) !== cursor) return undefined;
  const position = content.split('\n').map((term) => (term ? parseValue(term) : undefined));
  return position.length === order.keys.length + 1 ? position : undefined;
}

export function parseCursor(cursor: unknown, query: NodeQuery, order: NodeOrder): Position {
  if (typeof cursor !== 'string')
    throw misuse(`after takes the next of an earlier page, not ${describeInput(cursor)}.`);
  try {
    const position = positionIn(cursor, query, order);
    if (position) return position;
  } catch (error) {
    if (!(error instanceof QuadratError)) throw error;
  }
  throw misuse(
    'The cursor is damaged, or is from another collection or orderBy. Start again from the first page.',
  );
}
