import type { Command } from 'commander';
import type { IriValue, Resource } from '../../index.ts';
import { findBytes, type Slot, type Span } from '../../server/common/slots.ts';
import { parseGraph, parseIri, parseResource, TERMS_HELP, wholeNumber } from '../arguments.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { streamBytes } from '../stored-bytes.ts';
import { type FileStoreOptions, readingCommand, withAnyReader } from '../stores.ts';

interface Options extends FileStoreOptions, AtOptions, Span, Pick<Slot, 'graph'> {}

const HELP = `
The value may be any xsd:base64Binary or xsd:hexBinary literal. A terminal is
sent only plain text: redirect anything else to a file or a pipe.
${TERMS_HELP}

Examples:
  quadrat cat ./data urn:plot:1 https://schema.org/image > plot-1.png
  quadrat cat ./data urn:plot:1 urn:survey:video --start 1024 --end 2048 > part
  quadrat cat backup.nq.gz urn:plot:1 urn:survey:notes | gunzip`;

function cat(location: string, slot: Slot, options: Options, signal: AbortSignal): Promise<void> {
  const span = { start: options.start, end: options.end, signal };
  return withAnyReader(location, options, signal, async (reader) => {
    if ('bytes' in reader) return streamBytes(reader.bytes(slot, span), signal);
    // Other processes may write to a database between the reads.
    const snapshot = 'snapshot' in reader ? await reader.snapshot({ signal }) : reader;
    try {
      await streamBytes((await findBytes(snapshot, slot, { signal })).stream(span), signal);
    } finally {
      await snapshot.close();
    }
  });
}

/** `quadrat cat STORE SUBJECT PREDICATE` */
export function addCatCommand(program: Command, signal: AbortSignal): void {
  const command = readingCommand(program, 'cat')
    .summary('write out stored bytes, unchanged')
    .description('Write the bytes of a subject and predicate to standard output, unchanged.')
    .argument('<subject>', 'an IRI or a blank node', parseResource)
    .argument('<predicate>', 'an IRI', parseIri)
    .option('--graph <graph>', 'only this graph: its name, or the word default', parseGraph)
    .option('--start <n>', 'leave out this many bytes at the start', wholeNumber(0))
    .option('--end <n>', 'stop before this byte, counted from 0', wholeNumber(0))
    .addOption(atOption())
    .addHelpText('after', HELP);
  command.action((location: string, subject: Resource, predicate: IriValue, options: Options) => {
    const { graph, start = 0, end = Infinity } = options;
    if (start > end) command.error('error: --start must not be after --end.');
    return cat(location, { subject, predicate, ...(graph && { graph }) }, options, signal);
  });
}
