/**
 * Key trees: hierarchical settings in five layers, kept as ordinary quads.
 *
 * ```ts
 * import { open } from 'quadrat';
 * import { keyTree } from 'quadrat/keys';
 *
 * const keys = keyTree(await open());
 * await keys.set('system:/app/port', 80);
 * await keys.set('user:/app/port', 8080);
 * console.log(await keys.getNumber('/app/port')); // 8080
 * ```
 */

export type { Key, MetaChanges } from './key.ts';
export type { KeyOptions, Keys, SetKeyOptions, SubtreeOptions, WriteKeyOptions } from './keys.ts';
export { type KeyName, type KeyNamespace, keyName, parseKeyName } from './name.ts';
export { type KeyTree, type KeyTreeOptions, keyTree } from './tree.ts';
export type { KeyChange } from './watch.ts';
export type { WorkingCopy } from './working-copy.ts';
