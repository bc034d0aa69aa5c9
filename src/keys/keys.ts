import { describeInput, excerpt, QuadratError } from '../errors.ts';
import {
  formatValue,
  type Native,
  toNative,
  toValue,
  type Value,
  type ValueInput,
  type WriteOptions,
} from '../index.ts';
import { checkOptions } from '../options.ts';
import { type Plan, planRemove, planRename, planSet, planSetMeta } from './edits.ts';
import { changeOfMeta, type Key, keyOf, type MetaChanges } from './key.ts';
import { type Fact, iriOf, LINK, VALUE } from './layout.ts';
import { lookUp, visibleAmong } from './lookup.ts';
import {
  describeName,
  extend,
  formatName,
  type KeyName,
  layersOf,
  parseKeyName,
  parseWritableName,
} from './name.ts';
import type { Edit, Table } from './table.ts';

/** What every call on keys takes. */
export interface KeyOptions {
  /** Stops the call, which then changes nothing. */
  readonly signal?: AbortSignal | undefined;
}

/** What every write of keys takes. A transaction and a working copy take `message` and `author` for all their writes. */
export interface WriteKeyOptions extends KeyOptions, Pick<WriteOptions, 'message' | 'author'> {}

/** The options of `set` and `link`. */
export interface SetKeyOptions extends WriteKeyOptions {
  /** Changes of the key's metadata, as for `setMeta`. */
  readonly meta?: MetaChanges | undefined;
}

/** The options of `list` and `remove`. */
export interface SubtreeOptions extends KeyOptions {
  /** Takes in the keys at every depth below the name. */
  readonly recursive?: boolean | undefined;
}

/** Checks the options of a call that takes only a signal. */
export function signalOnly(call: string, options: KeyOptions): KeyOptions {
  return checkOptions(call, options, { signal: true });
}

export const WRITE_OPTIONS = { signal: true, message: true, author: true } as const;

function isRecursive({ recursive = false }: SubtreeOptions): boolean {
  if (typeof recursive === 'boolean') return recursive;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `recursive must be true or false, not ${describeInput(recursive)}.`,
  );
}

/** Runs a conversion, and names the key if it fails. */
function forKey<T>(name: KeyName, convert: () => T): T {
  try {
    return convert();
  } catch (cause) {
    if (!(cause instanceof QuadratError)) throw cause;
    throw new QuadratError(cause.code, `${describeName(name)}: ${cause.message}`, { cause });
  }
}

/** The calls that a key tree and a working copy both have. Each is atomic. */
export abstract class Keys {
  /** @internal Runs a read on one state of the keys. */
  abstract read<T>(work: (table: Table) => Promise<T>, options: KeyOptions): Promise<T>;

  /** @internal Makes all of a plan's edits, or none. */
  abstract write(plan: Plan, options: WriteKeyOptions): Promise<readonly Edit[]>;

  /**
   * The key that a name leads to, through any links. A cascading name finds the first key of `proc`,
   * `dir`, `user`, `system` and `default`.
   */
  async get(name: string, options: KeyOptions = {}): Promise<Key | undefined> {
    const parsed = parseKeyName(name);
    const entry = await this.read((table) => lookUp(table, parsed), signalOnly('get', options));
    return entry && keyOf(entry);
  }

  /** A key's text, or `undefined` if there is no key or no value. Another kind is a `TYPE_MISMATCH`. */
  getString(name: string, options?: KeyOptions): Promise<string | undefined> {
    return this.#getNative(name, options, 'a string', (_, { kind }) => kind === 'string');
  }

  /** As `getString`, for bytes. */
  getBytes(name: string, options?: KeyOptions): Promise<Uint8Array | undefined> {
    return this.#getNative(name, options, 'bytes', (native) => native instanceof Uint8Array);
  }

  /** As `getString`, for a number. An integer must be a safe one. */
  getNumber(name: string, options?: KeyOptions): Promise<number | undefined> {
    return this.#getNative(name, options, 'a safe number', (native) => typeof native === 'number');
  }

  /** As `getString`, for a boolean. */
  getBoolean(name: string, options?: KeyOptions): Promise<boolean | undefined> {
    return this.#getNative(name, options, 'a boolean', (native) => typeof native === 'boolean');
  }

  /** The keys one level below a name, or at any depth, in order. A cascading name gives each path's first key. */
  async list(name: string, options: SubtreeOptions = {}): Promise<Key[]> {
    const root = parseKeyName(name);
    const { signal } = checkOptions('list', options, { recursive: true, signal: true });
    const reach = isRecursive(options) ? 'subtree' : 'children';
    const entries = await this.read((table) => table.select(layersOf(root), reach), { signal });
    return visibleAmong(entries.filter((entry) => entry.name.parts.length > root.parts.length)).map(keyOf);
  }

  /** The names one level below a name that are keys or have keys below them, in order. */
  async children(name: string, options: KeyOptions = {}): Promise<string[]> {
    const root = parseKeyName(name);
    const entries = await this.read(
      (table) => table.select(layersOf(root), 'subtree'),
      signalOnly('children', options),
    );
    const parts = new Set(entries.flatMap((entry) => entry.name.parts[root.parts.length] ?? []));
    return [...parts].sort().map((part) => formatName(extend(root, [part])));
  }

  /** Creates a key, or replaces its value or link. With `null` or `undefined` the key has no value. */
  async set(name: string, value: ValueInput | null | undefined, options: SetKeyOptions = {}): Promise<void> {
    const parsed = parseWritableName(name);
    const object = value === null || value === undefined ? undefined : forKey(parsed, () => toValue(value));
    await this.#replace('set', parsed, object && { predicate: VALUE, object }, options);
  }

  /** Makes a key a link to another name, which may be cascading and need not exist. A loop is refused. */
  async link(name: string, target: string, options: SetKeyOptions = {}): Promise<void> {
    const object = iriOf(parseKeyName(target));
    await this.#replace('link', parseWritableName(name), { predicate: LINK, object }, options);
  }

  /** Changes the metadata of a key that exists. `null` removes an item, and those that are not named stay. */
  async setMeta(name: string, changes: MetaChanges, options: WriteKeyOptions = {}): Promise<void> {
    const parsed = parseWritableName(name);
    await this.write(
      planSetMeta(parsed, changeOfMeta(parsed, changes)),
      checkOptions('setMeta', options, WRITE_OPTIONS),
    );
  }

  /** Removes a key, and with `recursive` those below it. Gives the number removed. */
  async remove(name: string, options: SubtreeOptions & WriteKeyOptions = {}): Promise<number> {
    checkOptions('remove', options, { recursive: true, ...WRITE_OPTIONS });
    const recursive = isRecursive(options);
    return (await this.write(planRemove(parseWritableName(name), recursive), options)).length;
  }

  /** Moves a key and all below it, and gives their number. Replacing another key would be a `CONFLICT`. */
  async rename(from: string, to: string, options: WriteKeyOptions = {}): Promise<number> {
    const plan = planRename(parseWritableName(from), parseWritableName(to));
    return (await this.write(plan, checkOptions('rename', options, WRITE_OPTIONS))).filter(
      ({ after }) => after,
    ).length;
  }

  async #replace(
    call: string,
    name: KeyName,
    content: Fact | undefined,
    options: SetKeyOptions,
  ): Promise<void> {
    const { meta = {} } = checkOptions(call, options, { meta: true, ...WRITE_OPTIONS });
    await this.write(planSet(name, content, changeOfMeta(name, meta)), options);
  }

  async #getNative<T extends Native>(
    name: string,
    options: KeyOptions | undefined,
    expected: string,
    fits: (native: Native, value: Value) => boolean,
  ): Promise<T | undefined> {
    const key = await this.get(name, options);
    if (!key?.value) return undefined;
    const { value } = key;
    const native = forKey(parseKeyName(key.name), () => toNative(value));
    if (fits(native, value)) return native as T;
    const found = value.kind === 'bytes' ? 'bytes' : excerpt(formatValue(value));
    const message = `The key ${excerpt(key.name, 200)} holds ${found}, not ${expected}. Use get for any kind of value.`;
    throw new QuadratError('TYPE_MISMATCH', message);
  }
}
