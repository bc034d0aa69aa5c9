import type { Command } from 'commander';
import { QuadratError } from '../../errors.ts';
import {
  type DefaultGraph,
  defaultGraph,
  equals,
  type IriValue,
  type Quad,
  quad,
  type Resource,
  type Transaction,
} from '../../index.ts';
import { fillStore } from '../../store/fill.ts';
import { parseGraph, parseIri, parseResource, TERMS_HELP } from '../arguments.ts';
import { readBytes } from '../input.ts';
import { tell } from '../output.ts';
import { bytesOf, describeSlot, describeValue, type Slot } from '../stored-bytes.ts';
import { writingCommand } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options {
  readonly graph?: Resource | DefaultGraph;
  readonly force?: boolean;
}

const HELP = `
Bytes that the subject and predicate already have in that graph are replaced,
in one step. If they have any other value, nothing changes without --force.
${TERMS_HELP}

Examples:
  quadrat put ./data urn:plot:1 https://schema.org/image plot-1.png
  gzip < notes.txt | quadrat put ./data urn:plot:1 urn:survey:notes -`;

/** Makes `next` the only quad of its subject, predicate and graph. Gives how many others it replaced. */
async function replace(tx: Transaction, next: Quad, { force }: Options): Promise<number> {
  const { object, ...pattern } = next;
  const earlier = (await tx.match(pattern).toArray()).filter((old) => !equals(old.object, object));
  const other = force ? undefined : earlier.find((old) => !bytesOf(old.object));
  if (other) {
    throw new QuadratError(
      'TYPE_MISMATCH',
      `${describeSlot(next)} has the value ${describeValue(other.object)}, which is not bytes. ` +
        'Nothing was changed. Use --force to replace it.',
    );
  }
  await tx.delete(earlier);
  await tx.add(next);
  return earlier.length;
}

async function put(
  location: string,
  slot: Slot,
  file: string,
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const bytes = await readBytes(file, signal);
  const next = quad(slot.subject, slot.predicate, bytes, options.graph ?? defaultGraph);
  const replaced = await fillStore(location, (store) =>
    store.transaction((tx) => replace(tx, next, options), { signal }),
  );
  const note = replaced > 0 ? `, in place of ${countOf(replaced, 'earlier value')}` : '';
  tell(`Stored ${countOf(bytes.length, 'byte')}${note}.`);
}

/** `quadrat put STORE SUBJECT PREDICATE FILE` */
export function addPutCommand(program: Command, signal: AbortSignal): void {
  writingCommand(program, 'put')
    .summary('store a file as bytes')
    .description('Store a file as the bytes of a subject and predicate. cat gives it back.')
    .argument('<subject>', 'an IRI or a blank node', parseResource)
    .argument('<predicate>', 'an IRI', parseIri)
    .argument('<file>', 'any file of up to 128 MiB, or - for standard input')
    .option('--graph <graph>', 'store it in this graph, not in the default graph', parseGraph)
    .option('--force', 'also replace values that are not bytes')
    .addHelpText('after', HELP)
    .action((location: string, subject: Resource, predicate: IriValue, file: string, options: Options) =>
      put(location, { subject, predicate }, file, options, signal),
    );
}
