/** Archives files as objects: their contents, an extension and a hint for their name. */
import { createHash } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'quadrat';
import { collection, decode, encode, entity, field, type Infer } from 'quadrat/schema';
import { namespace } from 'quadrat/vocab';

const ex = namespace('https://archive.example/');

const ArchivedFile = entity(ex('File'), {
  contents: field.bytes(ex('contents')),
  extension: field.string(ex('extension')),
  nameHint: field.string(ex('nameHint')).optional(),
});

type LoadedFile = Infer<typeof ArchivedFile> & { readonly sha256: string };

const sha256Of = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** The hint and the extension come from outside, so they must not be able to name a folder. */
function fileNameOf({ nameHint, extension, sha256 }: LoadedFile): string {
  const safe = (text: string): string => text.replace(/[^\p{L}\p{N}-]/gu, '_');
  return `${safe(nameHint ?? 'file')}-${sha256.slice(0, 8)}.${safe(extension)}`;
}

const folder = await mkdtemp(join(tmpdir(), 'quadrat-'));
const store = await open(join(folder, 'store'));
const files = collection(store, ArchivedFile);

/** The digest is not stored. It is computed on each load, so it cannot disagree with the contents. */
async function load(id: string): Promise<LoadedFile> {
  const file = await files.get(id);
  if (!file) throw new Error(`${id} is not in the archive.`);
  return { ...file, sha256: sha256Of(file.contents) };
}

// These 32 bytes are not UTF-8, so any step that took them for text would damage them.
const submission = `
nameHint: session key
extension: bin
contents: !!binary 3MVDvBtP9PuCY9YwoZkmiBZrwIRbcRJAJMOpRNk34vw=
`;

try {
  const loaded = await load(await files.save(decode(ArchivedFile, submission, 'yaml')));
  const { sha256, ...file } = loaded;
  console.log(`Archived ${file.contents.length} bytes with the SHA-256 ${sha256}.`);

  for (const format of ['json', 'otlp'] as const) {
    const document = encode(ArchivedFile, file, format);
    const isIntact = sha256Of(decode(ArchivedFile, document, format).contents) === sha256;
    console.log(`\nAs ${format}, ${isIntact ? 'intact' : 'damaged'}:\n${document.trimEnd()}`);
  }

  const name = fileNameOf(loaded);
  await writeFile(join(folder, name), file.contents);
  const isIntact = sha256Of(await readFile(join(folder, name))) === sha256;
  console.log(`\nRestored as ${name}, ${isIntact ? 'intact' : 'damaged'}.`);
} finally {
  await store.close();
  await rm(folder, { recursive: true });
}
