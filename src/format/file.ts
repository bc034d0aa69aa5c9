/**
 * Files as streams of bytes. These calls need Node.
 *
 * ```ts
 * const { source } = await openFile('films.nq');
 * for await (const piece of source) hash.update(piece);
 * await writeFileAtomically('films.nq.gz', store.dump());
 * ```
 */
export { listDocuments, type Wanted } from './file/folder.ts';
export { openFile } from './file/open.ts';
export { writeFileAtomically } from './file/replace.ts';
export { commonFolder, fileUrlOf, iriBelow } from './file/urls.ts';
