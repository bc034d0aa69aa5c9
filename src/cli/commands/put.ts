import type { Command } from 'commander';
import type { IriValue, Resource } from '../../index.ts';
import { replaceBytes, type Slot } from '../../server/common/slots.ts';
import { fillStore } from '../../store/fill.ts';
import { parseGraph, parseIri, parseResource, TERMS_HELP } from '../arguments.ts';
import { addNoteOptions, type Note, noteIn } from '../history-options.ts';
import { withFileBytes } from '../input.ts';
import { tell } from '../output.ts';
import { isServerUrl } from '../served/address.ts';
import { withServedStore, writingCommand } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends Note, Pick<Slot, 'graph'> {
  readonly force?: boolean;
}

const HELP = `
Bytes that the subject and predicate already have in that graph are replaced,
in one step. If they have any other value, nothing changes without --force.
${TERMS_HELP}

Examples:
  quadrat put ./data urn:plot:1 https://schema.org/image plot-1.png
  gzip < notes.txt | quadrat put ./data urn:plot:1 urn:survey:notes -`;

async function put(
  location: string,
  slot: Slot,
  file: string,
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const settings = { force: options.force, ...noteIn(options), signal };
  const { deleted, size } = await withFileBytes<{ deleted: number; size: number }>(file, signal, (bytes) =>
    isServerUrl(location)
      ? withServedStore(location, (store) => store.replaceBytes(slot, bytes, settings))
      : fillStore(location, (store) => replaceBytes(store, slot, bytes.pieces(), settings)),
  );
  const note = deleted > 0 ? `, in place of ${countOf(deleted, 'earlier value')}` : '';
  tell(`Stored ${countOf(size, 'byte')}${note}.`);
}

/** `quadrat put STORE SUBJECT PREDICATE FILE` */
export function addPutCommand(program: Command, signal: AbortSignal): void {
  const command = writingCommand(program, 'put')
    .summary('store a file as bytes')
    .description('Store a file as the bytes of a subject and predicate. cat gives it back.')
    .argument('<subject>', 'an IRI or a blank node', parseResource)
    .argument('<predicate>', 'an IRI', parseIri)
    .argument('<file>', 'any file of up to 128 MiB, or - for standard input')
    .option('--graph <graph>', 'store it in this graph, not in the default graph', parseGraph)
    .option('--force', 'also replace values that are not bytes');
  addNoteOptions(command)
    .addHelpText('after', HELP)
    .action((location: string, subject: Resource, predicate: IriValue, file: string, options: Options) =>
      put(
        location,
        { subject, predicate, ...(options.graph && { graph: options.graph }) },
        file,
        options,
        signal,
      ),
    );
}
