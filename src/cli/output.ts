import { printable, QuadratError } from '../errors.ts';
import type { FormatName } from '../format/formats.ts';
import { abortError } from '../pacer.ts';

/** The reader of standard output has gone, as `head` does once it has enough. Not a failure. */
export class ClosedPipe extends Error {}

/** As `printable`, but keeps line feeds. */
export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

function xmlReference(character: string): string {
  if (character === '\n' || printable(character) === character) return character;
  return `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`;
}

/** As `printableLines`, with the escapes of XML. */
export function printableXml(text: string): string {
  return text.replace(/[^ -~]/gu, xmlReference);
}

/** Messages repeat arguments, and an argument may be the URL of a database or a server. */
export function withoutPasswords(text: string): string {
  let safe = text;
  for (const word of process.argv.filter((argument) => /^[^/]*postgres/i.test(argument))) {
    const hidden = word.replace(/(:\/*[^:/@]*:).*@/s, '$1***@').replace(/(password=)[^&]*/gi, '$1***');
    safe = safe.replaceAll(word, () => hidden);
  }
  for (const word of process.argv.filter((argument) => /^(?:\s*|--[\w-]+=)https?:/i.test(argument))) {
    const hidden = word
      .replace(/(?<=:\/*)(?!\/).*@/s, '***@')
      .replace(/((?:password|token)=)[^&]*/gi, '$1***');
    safe = safe.replaceAll(word, () => hidden);
  }
  return safe;
}

const ERASE_LINE = '\r\x1b[K';

let hasStatusLine = false;

/** Shows a line on standard error until the next message or status takes its place. */
export function showStatus(line: string): void {
  process.stderr.write(ERASE_LINE + line);
  hasStatusLine = line !== '';
}

/** Writes one line for the user to standard error. */
export function tell(message: string): void {
  if (hasStatusLine) showStatus('');
  process.stderr.write(`${printable(withoutPasswords(message))}\n`);
}

function writeFailure(error: NodeJS.ErrnoException): Error {
  if (error.code === 'EPIPE' || error.code === 'ECONNRESET') return new ClosedPipe();
  return new QuadratError('IO', `Cannot write to standard output: ${error.message}.`, { cause: error });
}

/**
 * Writes to standard output unchanged. It resolves once the system has taken the data, so a slow
 * reader slows the command down instead of filling its memory.
 *
 * @throws `ClosedPipe` if the reader has gone.
 */
export function writeOutput(data: string | Uint8Array, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort);
    process.stdout.write(data, (error) => {
      signal.removeEventListener('abort', abort);
      if (error) reject(writeFailure(error));
      else resolve();
    });
  });
}

/** Streams text to standard output. A terminal gets it through `forTerminal`, which makes it harmless. */
export async function writeText(
  chunks: AsyncIterable<string | Uint8Array>,
  forTerminal: (text: string) => string,
  signal: AbortSignal,
): Promise<void> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const textOf = (chunk: string | Uint8Array): string =>
    typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
  for await (const chunk of chunks) {
    await writeOutput(process.stdout.isTTY ? forTerminal(textOf(chunk)) : chunk, signal);
  }
}

/**
 * Streams RDF text to standard output. For a terminal, the control characters that RDF leaves raw
 * are written with the format's escapes, and read back as the same data.
 */
export function writeRdf(
  chunks: AsyncIterable<string | Uint8Array>,
  signal: AbortSignal,
  format: FormatName = 'nquads',
): Promise<void> {
  return writeText(chunks, format === 'rdfxml' ? printableXml : printableLines, signal);
}
