/**
 * The part in use of `jsonld`: the one that checks and expands the definitions of a context. It is not
 * in the package's documented API, so the version is pinned.
 */
import { excerpt, messageOf } from '../../errors.ts';
import { Fault } from '../fault.ts';

export type LocalContext = Readonly<Record<string, unknown>>;

export interface Term {
  readonly '@id': string | null;
  readonly '@type'?: string;
  readonly '@container'?: readonly string[];
  readonly '@context'?: unknown;
  readonly '@index'?: string;
  readonly '@language'?: string | null;
  readonly '@direction'?: string | null;
  readonly reverse: boolean;
  readonly _prefix?: boolean;
}

export interface Definitions {
  readonly mappings: ReadonlyMap<string, Term>;
  readonly protected: Readonly<Record<string, true>>;
  readonly '@base': string | null;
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
export function noDefinitions(base: string | undefined): Definitions {
  return {
    mappings: new Map(),
    protected: {},
    '@base': base ?? null,
    clone() {
      return { ...this, mappings: new Map(this.mappings), protected: { ...this.protected } };
    },
  };
}

let library: Promise<{ default: Library }> | undefined;

/** Adds the definitions of one object. It follows no URL, and a scoped context is checked once it is used. */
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
    return await process({ activeCtx, localCtx, options, overrideProtected });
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
