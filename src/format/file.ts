/**
 * Files as streams of bytes. These calls need Node.
 *
 * ```ts
 * const { source } = await openFile('films.nq');
 * await writeFileAtomically('films.nq.gz', source);
 * ```
 */
export { listDocuments } from './file/folder.ts';
export { openFile } from './file/open.ts';
export { writeFileAtomically } from './file/replace.ts';
