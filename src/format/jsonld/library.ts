/**
 * The part in use of `jsonld`: the one that checks and expands the definitions of a context. It is not
 * in the package's documented API, so the version is pinned.
 */
import { excerpt, messageOf } from '../../errors.ts';
import { Fault } from '../fault.ts';
import { TermTable } from './term-table.ts';

export type LocalContext = Readonly<Record<string, unknown>>;

export const isLocalContext = (value: unknown): value is LocalContext =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export interface Term {
  readonly '@id': string | null;
  readonly '@type'?: string;
  readonly '@container'?: readonly string[];
  readonly '@context'?: unknown;
  readonly '@index'?: string;
  readonly '@language'?: string | null;
  readonly '@direction'?: string | null;
  readonly reverse: boolean;
  readonly protected?: boolean;
  readonly _prefix?: boolean;
}

/** All of a context but its base, so that documents can share it. */
export interface Definitions {
  readonly mappings: TermTable<Term>;
  /** Only the library writes here. */
  readonly protected: object;
  readonly '@vocab'?: string;
  readonly '@language'?: string;
  readonly '@direction'?: string;
  clone(): Definitions;
}

interface Library {
  process(request: {
    activeCtx: Definitions;
    localCtx: LocalContext;
    options: object;
    overrideProtected: boolean;
  }): Promise<Definitions>;
}

/** The library's own way to copy is deep, and so slow, and loses `@direction`. */
export const NO_DEFINITIONS: Definitions = {
  mappings: new TermTable(),
  protected: {},
  clone() {
    return { ...this, mappings: this.mappings.copy(), protected: {} };
  },
};

let library: Promise<{ default: Library }> | undefined;

/** Adds the definitions of one object, which has no `@import`. Its `@base` is not kept, nor its scoped contexts checked. */
export async function define(
  activeCtx: Definitions,
  localCtx: LocalContext,
  overrideProtected: boolean,
): Promise<Definitions> {
  // @ts-expect-error The package has no types.
  library ??= import('jsonld/lib/context.js');
  const { process } = (await library).default;
  const resolve = ({ context }: { context: unknown }): object[] => [
    { document: context === localCtx ? context : {}, getProcessed() {}, setProcessed() {} },
  ];
  try {
    const options = { base: '', contextResolver: { resolve } };
    const after = await process({ activeCtx, localCtx, options, overrideProtected });
    const unwanted = { '@base': null, previousContext: undefined };
    return { ...after, ...unwanted, mappings: after.mappings.compacted() };
  } catch (error) {
    const term = (error as { details?: { term?: string } }).details?.term;
    const problem = excerpt(messageOf(error).replace(/^[^;]*; |\.$/g, ''), 200);
    throw new Fault(
      `The context is not valid${term ? ` at "${excerpt(term)}"` : ''}: ${problem}.`,
      'SYNTAX',
      error,
    );
  }
}
