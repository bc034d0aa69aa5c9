/** The options that say how to write RDF, which `dump`, `convert`, `query` and `repl` share. */
import type { Command } from 'commander';
import { QuadratError } from '../errors.ts';
import { FORMATS, type FormatName, formatOfPath } from '../format/formats.ts';
import { checkStyle, type WriteStyle } from '../format/write.ts';
import { STANDARD_STREAM } from './input.ts';
import { type DecodingOptions, decodingOf } from './reading.ts';

export interface StyleOptions extends Pick<DecodingOptions, 'context' | 'fetchFrom'> {
  readonly pretty?: boolean | undefined;
  readonly canonical?: boolean | undefined;
}

/** Adds the options behind `StyleOptions`, but for those of reading. */
export function addStyleOptions(command: Command): Command {
  return command
    .option('--pretty', 'nest blank nodes and lists (default on a terminal)')
    .option('--no-pretty', 'stream Turtle, TriG and JSON-LD even to a terminal')
    .option('--canonical', 'N-Quads by RDFC-1.0: equal data gives equal bytes');
}

/** Whether the input may be JSON that needs the context. A `.jsonld` file has its own. */
function readsContext(input: string | undefined, format: FormatName | undefined): boolean {
  if (input === undefined || (format === 'jsonld' && /\.jsonld(?:\.gz)?$/i.test(input))) return false;
  return ['jsonld', 'html'].includes(FORMATS[formatOfPath(input) ?? 'jsonld'].family);
}

/**
 * Divides the options between the reader and the writer. `--context FILE` may be for either or both.
 *
 * @param input The RDF that the command reads, unless it reads a store.
 * @param format That of the output, if it is RDF.
 * @throws `INVALID_ARGUMENT` for a style that the output cannot have.
 */
export function divideOptions<Options extends StyleOptions>(
  options: Options,
  input: string | undefined,
  format: FormatName | undefined,
): { readonly reading: Options; readonly writing: StyleOptions } {
  const { pretty, canonical, context: files, fetchFrom } = options;
  const copies = files && { ...files, own: undefined };
  const isForReader = readsContext(input, format);
  const context = format === 'jsonld' || !isForReader ? files : copies;
  if (format) checkStyle(format, { pretty, canonical, context: context?.own });
  else if (canonical || context?.own !== undefined) {
    const [flag, needed] = canonical ? ['--canonical', 'nquads or ntriples'] : ['--context', 'jsonld'];
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `${flag} is for the triples of CONSTRUCT and DESCRIBE. Give --format ${needed}.`,
    );
  }
  return {
    reading: { ...options, context: isForReader ? files : copies },
    writing: { pretty, canonical, context, fetchFrom },
  };
}

/** The options of the library for these, with the file of the context read. */
export async function styleOf(
  writing: StyleOptions,
  output: string,
  signal: AbortSignal,
): Promise<WriteStyle> {
  const { context, documentLoader, fetchFrom } = await decodingOf(writing, signal);
  const isTerminal = output === STANDARD_STREAM && process.stdout.isTTY;
  const { pretty = isTerminal ? 'auto' : false, canonical } = writing;
  return { pretty, canonical, context, documentLoader, fetchFrom };
}
