import type { Command } from 'commander';
import { QuadratError } from '../../errors.ts';
import type { DefaultGraph, IriValue, Quad, Resource } from '../../index.ts';
import { parseGraph, parseIri, parseResource, TERMS_HELP } from '../arguments.ts';
import type { Batches } from '../query/answer.ts';
import { bytesOf, describeSlot, describeValue, type Slot, writeBytes } from '../stored-bytes.ts';
import { type AnyStore, type FileStoreOptions, readingCommand, withAnyStore } from '../stores.ts';

interface Options extends FileStoreOptions {
  readonly graph?: Resource | DefaultGraph;
}

interface Pattern extends Slot {
  readonly graph?: Resource | DefaultGraph;
}

const HELP = `
The value may be any xsd:base64Binary or xsd:hexBinary literal. A terminal is
sent only plain text: redirect anything else to a file or a pipe.
${TERMS_HELP}

Examples:
  quadrat cat ./data urn:plot:1 https://schema.org/image > plot-1.png
  quadrat cat backup.nq.gz urn:plot:1 urn:survey:notes | gunzip`;

function requireBytes(quad: Quad): Uint8Array {
  const bytes = bytesOf(quad.object);
  if (bytes) return bytes;
  throw new QuadratError(
    'TYPE_MISMATCH',
    `${describeSlot(quad)} has the value ${describeValue(quad.object)}, which is not bytes. ` +
      'Use quadrat match to list values of any kind.',
  );
}

async function* eachOf(batches: Batches<Quad>): AsyncGenerator<Quad> {
  for await (const batch of batches) yield* batch;
}

/** The one run of bytes that fits. Copies of it, in other graphs or spellings, do no harm. */
async function findBytes(store: AnyStore, pattern: Pattern, signal: AbortSignal): Promise<Uint8Array> {
  let found: Uint8Array | undefined;
  for await (const quad of eachOf(store.match(pattern, { signal }).batches())) {
    const bytes = requireBytes(quad);
    if (found && Buffer.compare(found, bytes) !== 0) {
      const advice = pattern.graph ? '' : ', or choose a graph with --graph';
      const message = `${describeSlot(pattern)} has several values. List them with quadrat match${advice}.`;
      throw new QuadratError('CONFLICT', message);
    }
    found = bytes;
  }
  if (found) return found;
  const where = pattern.graph ? ' in that graph' : '';
  throw new QuadratError('NOT_FOUND', `${describeSlot(pattern)} has no value${where}.`);
}

async function cat(location: string, slot: Slot, options: Options, signal: AbortSignal): Promise<void> {
  const pattern = options.graph ? { ...slot, graph: options.graph } : slot;
  const bytes = await withAnyStore(location, options, signal, (store) => findBytes(store, pattern, signal));
  await writeBytes(bytes, signal);
}

/** `quadrat cat STORE SUBJECT PREDICATE` */
export function addCatCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'cat')
    .summary('write out stored bytes, unchanged')
    .description('Write the bytes of a subject and predicate to standard output, unchanged.')
    .argument('<subject>', 'an IRI or a blank node', parseResource)
    .argument('<predicate>', 'an IRI', parseIri)
    .option('--graph <graph>', 'only this graph: its name, or the word default', parseGraph)
    .addHelpText('after', HELP)
    .action((location: string, subject: Resource, predicate: IriValue, options: Options) =>
      cat(location, { subject, predicate }, options, signal),
    );
}
