/**
 * Quadrat: an RDF quad store with typed values.
 *
 * ```ts
 * import { iri, open, quad } from 'quadrat';
 *
 * const store = await open('./data');
 * await store.add(quad(iri('urn:logo'), iri('urn:png'), new Uint8Array([0x89, 0x50])));
 * console.log(await store.from(iri('urn:logo')).out(iri('urn:png')).first());
 * await store.close();
 * ```
 */

export type { StoreLocation } from './backend/open.ts';
export type { QueryWarning } from './engine/diagnostics.ts';
export type { QueryLimits } from './engine/memory.ts';
export type { Row } from './engine/run.ts';
export { type ErrorCode, QuadratError } from './errors.ts';
export type { DocumentSource } from './format/input/source.ts';
export type { JsonLdContext, SkippedLine } from './format/reader.ts';
export type { CallOptions } from './pacer.ts';
export type { Path, Steps } from './path/chain.ts';
export type { Condition } from './path/condition.ts';
export type { GizmoOptions } from './path/gizmo/gizmo.ts';
export { steps } from './path/path.ts';
export type { QueryOptions, QueryResult } from './sparql/options.ts';
export type { QuadChanges } from './storage/changes.ts';
export type { Keep } from './storage/history/history.ts';
export type { VersionName } from './storage/history/past.ts';
export type { Results } from './storage/results.ts';
export type { CheckReport } from './storage/upkeep/check.ts';
export type { Space } from './storage/upkeep/space.ts';
export type { BackupOptions } from './store/backup.ts';
export type { ByteRange, StoredBytes } from './store/bytes.ts';
export type { HistoryEntry } from './store/history.ts';
export type { IndexChanges, Indexes, TextIndex, VectorIndex } from './store/indexes.ts';
export { type OpenOptions, open } from './store/open.ts';
export type { Pattern } from './store/pattern.ts';
export type { Quads } from './store/quad-chunks.ts';
export type { RdfjsSource, RdfjsStore } from './store/rdfjs/adapter.ts';
export type { RdfjsDataset } from './store/rdfjs/dataset.ts';
export type { RdfjsStream } from './store/rdfjs/stream.ts';
export type { ExplainOptions, Reader } from './store/reader.ts';
export type { Hit, NearestOptions, SearchOptions } from './store/search.ts';
export type { Snapshot } from './store/snapshot.ts';
export type { Stats, StatsOptions } from './store/stats.ts';
export type { CompactOptions, CompactResult, DiffOptions, Store, VersionOptions } from './store/store.ts';
export type { Transaction } from './store/transaction.ts';
export type { Change, WatchOptions } from './store/watch.ts';
export type { WriteOptions } from './store/write-options.ts';
export type { BytesPlace, PutBytesResult, WriteResult } from './store/writer.ts';
export type { LoadOptions, LoadProgress } from './transfer/documents.ts';
export type { DumpOptions } from './transfer/dump.ts';
export type { LoadResult } from './transfer/load.ts';
export { compareValues, equals } from './value/compare.ts';
export { blank, bool, bytes, float, int, iri, lang, string, time, typed } from './value/construct.ts';
export { type GraphInput, type QuadInput, quad, toValue, triple, type ValueInput } from './value/convert.ts';
export { hashValue } from './value/hash.ts';
export { toJson } from './value/json.ts';
export { type Native, toNative } from './value/native.ts';
export { parseValue } from './value/parse-value.ts';
export { type TermOf, toTerm } from './value/rdfjs.ts';
export { formatValue } from './value/term-syntax.ts';
export {
  type BlankValue,
  type BoolValue,
  type BytesValue,
  type DefaultGraph,
  defaultGraph,
  type FloatValue,
  type IntValue,
  type IriValue,
  type LangValue,
  type Literal,
  type Quad,
  type Resource,
  type StringValue,
  type TimeValue,
  type Triple,
  type TripleValue,
  type TypedValue,
  type Value,
} from './value/value.ts';
export { toVector, type VectorInput, vector } from './value/vector.ts';
