/** A table without a map: each row is a blank node, and each column a predicate under the base. */
import { excerpt, printable, QuadratError } from '../../errors.ts';
import { freshLabelPrefix } from '../../value/blank-label.ts';
import { ChunkBuilder } from '../../value/chunk.ts';
import type { IriValue } from '../../value/value.ts';
import { Fault, locate } from '../fault.ts';
import type { ReadContext, Reader } from '../reader.ts';
import { NO_HEADER_ADVICE } from './layout.ts';
import { type Header, readRows } from './table.ts';

function namespaceOf({ base, name }: ReadContext): string {
  if (base !== undefined) return /[/#:]$/.test(base) ? base : base + (base.includes('#') ? '/' : '#');
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${name === undefined ? '' : `${printable(name)}: `}A table has no IRIs of its own. Give --base IRI (the base ` +
      'option) to make each column a predicate under it, or --map FILE (the map option) with a SPARQL CONSTRUCT.',
  );
}

function predicatesOf({ line, names }: Header, namespace: string, context: ReadContext): IriValue[] {
  const columns = new Map<string, number>();
  return names.map((name, column) => {
    const earlier = name === '' ? undefined : columns.get(name);
    columns.set(name, column);
    if (earlier === undefined) return { kind: 'iri', value: namespace + encodeURIComponent(name) };
    const problem = `Columns ${earlier + 1} and ${column + 1} are both named "${excerpt(name)}". Rename one. ${NO_HEADER_ADVICE}`;
    throw locate(new Fault(problem), context.name, line);
  });
}

export const readTable: Reader = async function* (pieces, context) {
  const namespace = namespaceOf(context);
  const builder = new ChunkBuilder();
  const labelPrefix = freshLabelPrefix();
  let predicates: IriValue[] | undefined;
  /** The predicates' references within the current chunk. */
  let references: number[] = [];
  for await (const { header, rows } of readRows(pieces, context)) {
    predicates ??= predicatesOf(header, namespace, context);
    for (const { number, cells } of rows) {
      const subject = builder.value({ kind: 'blank', value: labelPrefix + number });
      const graph = context.graph ? builder.value(context.graph) : 0;
      for (let column = 0; column < predicates.length; column++) {
        if (cells[column] === '' || header.names[column] === '') continue;
        references[column] ??= builder.value(predicates[column]);
        builder.push(
          subject,
          references[column],
          builder.value({ kind: 'string', value: cells[column] }),
          graph,
        );
      }
      if (!builder.isFull) continue;
      yield builder.take();
      references = [];
    }
  }
  if (!builder.isEmpty) yield builder.take();
};
