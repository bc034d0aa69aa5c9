/** Recognises, by their first bytes, the files that people load by mistake. */
import { Fault } from '../fault.ts';
import type { Format } from '../formats.ts';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: signatures are binary.
const ARCHIVES: readonly [signature: RegExp, kind: string, unpack: string][] = [
  [/^BZh[1-9]/, 'bzip2', 'bzip2 -dc'],
  [/^\xfd7zXZ\x00/, 'xz', 'xz -dc'],
  [/^PK(?:\x03\x04|\x05\x06)/, 'zip', 'unzip -p'],
  [/^\x28\xb5\x2f\xfd/, 'Zstandard', 'zstd -dc'],
  [/^7z\xbc\xaf\x27\x1c/, '7-Zip', '7z x -so'],
  [/^.{257}ustar(?:\x00| {2})/s, 'tar', 'tar -xOf'],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: signatures are binary.

function shellWord(text: string): string {
  return /^[\w./][\w./-]*$/.test(text) ? text : 'FILE';
}

export function refuseArchive(head: string, name = ''): void {
  const [, kind, unpack] = ARCHIVES.find(([signature]) => signature.test(head)) ?? [];
  if (!kind) return;
  throw new Fault(
    `This is a ${kind} archive, and Quadrat unpacks only gzip. ` +
      `Pipe it in: ${unpack} ${shellWord(name)} | quadrat load STORE - --format FORMAT`,
  );
}

const PREAMBLE = /^(?:\xef\xbb\xbf|\s|<\?xml[^>]*>|<!--.*?-->)*/s;
const HTML =
  /^<(?:!doctype\s+html|html\s+[\w:]+=|(?:html>\s*<)?(?:head|body)>\s*<(?:title|meta|h1|p>)|html>\s*<(?:head|body)\b)/i;

/** The format that a document is plainly in, among those that have no lines. */
function structuredFormatOf(head: string, body: string): [title: string, format: string] | undefined {
  if (/^(?:\[\s*)?\{\s*"/.test(body)) return ['JSON-LD', 'jsonld'];
  const isXml =
    /^(?:\xef\xbb\xbf|\s)*<\?xml\s/.test(head) || /^<(?:!DOCTYPE\s|[\w:]+\s+xmlns[:=])/.test(body);
  return isXml ? ['RDF/XML', 'rdfxml'] : undefined;
}

/** Whether `refuseLookalike` needs no more: as a rule, once there is a whole line. */
export function showsFormat(head: string): boolean {
  return /^(?!<html|<!|\[\s*$).+[\r\n]/is.test(head.replace(PREAMBLE, ''));
}

/** `head` is the start of the text in UTF-8. Even a lenient load stops at these, as no line would be good. */
export function refuseLookalike(head: string, format: Format): void {
  const body = head.replace(PREAMBLE, '');
  if (HTML.test(body)) {
    throw new Fault(
      `This is an HTML page, not ${format.title}. A download may have saved an error page: fetch the file again.`,
    );
  }
  if (body.startsWith('version https://git-lfs.')) {
    throw new Fault('This is a Git LFS pointer, not the data. Fetch the file with git lfs pull.');
  }
  const [title, name] = structuredFormatOf(head, body) ?? [];
  if (title && title !== format.title) {
    throw new Fault(`This is not ${format.title}. If it is ${title}, give the format ${name}.`);
  }
}
