/** `/gizmo`: a traversal in, rows out. */
import { withColumns } from '../../format/results/columns.ts';
import { type ResultFormat, writeRows } from '../../format/results/write.ts';
import { formatValue, type Row } from '../../index.ts';
import { readText } from '../body.ts';
import { jsonList } from '../common/pieces.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { JSON_TYPE, negotiate, type Offer, offer, RESULT_OFFERS } from '../media.ts';
import { Parameters } from '../parameters.ts';
import { badRequest } from '../refusal.ts';
import { planReply } from './replies.ts';

const OFFERS: readonly Offer<ResultFormat | 'plain'>[] = [
  offer('plain', JSON_TYPE),
  ...RESULT_OFFERS.map(({ format, names }) => offer(format, ...names.filter((name) => name !== JSON_TYPE))),
];

/** Each value is an N-Quads term. */
function plainRow(row: Row): string {
  const members = Object.entries(row).map(
    ([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(formatValue(value))}`,
  );
  return `{${members.join(',')}}`;
}

export async function gizmo(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  const raw = parameters.flag('raw');
  const text = await readText(exchange);
  if (parameters.bindings())
    throw badRequest('A Gizmo script has no variables. Leave out the parameter bind.');
  const limits = exchange.admitQuery(parameters);
  const reader = await exchange.reader(parameters);
  const options = {
    base: parameters.iri('base')?.value,
    prefixes: { ...(await reader.prefixes()), ...parameters.prefixes() },
    ...limits,
  };
  if (parameters.has('explain'))
    return planReply(reader, parameters, text, { ...options, language: 'gizmo' });
  const { format, contentType } = negotiate(exchange.header('accept'), OFFERS);
  if (format === 'plain')
    return { type: contentType, body: jsonList('rows', reader.gizmo(text, options).batches(), plainRow) };
  // The columns may take a run of their own, which must see the same data.
  const snapshot = await exchange.snapshot(parameters);
  const { variables, batches } = await withColumns(snapshot.gizmo(text, options));
  return { type: contentType, body: writeRows(variables, batches, { format, raw }) };
}
