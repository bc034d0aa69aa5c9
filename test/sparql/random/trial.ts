/** Tries cases on an engine, and reports a failure in its simplest form. */
import { NoAnswer } from '../reference/no-answer.ts';
import { type Expected, expectedOf } from '../reference/requests.ts';
import { keyOfQuad, keyOfRow, type Quad, XSD } from '../reference/terms.ts';
import type { Case, Generated } from './cases.ts';
import { Dice } from './dice.ts';
import type { Engine, LoadedEngine, Mode } from './engine.ts';
import { type Difference, excerpt, judge } from './judge.ts';
import { PROLOGUE, print } from './print.ts';
import { shrink } from './shrink.ts';
import { NAMESPACE } from './vocabulary.ts';

export interface Failure extends Difference {
  readonly failed: Case;
  readonly mode: Mode;
}

const withPrefixes = (text: string): string =>
  text
    .replaceAll(new RegExp(`<${NAMESPACE}(.*?)>`, 'g'), ':$1')
    .replaceAll(new RegExp(`<${XSD}(.*?)>`, 'g'), 'xsd:$1');

export class Trial {
  readonly #engine: Engine;
  /** Queries on the same data share a store. */
  #loaded: { readonly quads: readonly Quad[]; readonly store: LoadedEngine } | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  async failureOf(generated: Generated): Promise<Failure | undefined> {
    for (const mode of this.#engine.modes) {
      const difference = await this.#run(generated, generated.expected, mode);
      if (difference) return { ...difference, failed: generated, mode };
    }
    return undefined;
  }

  async report(failure: Failure): Promise<string> {
    const { kind, mode } = failure;
    let { detail } = failure;
    const { seed, quads, request, style } = await shrink(failure.failed, async (candidate) => {
      const difference = await this.#rerun(candidate, mode);
      if (difference?.kind === kind) detail = difference.detail;
      return difference?.kind === kind;
    });
    const options = [keyOfRow(request.bindings ?? {}), request.unionGraph ? 'unionGraph' : ''].filter(
      Boolean,
    );
    return [
      `Seed ${seed} differs ${mode} (${kind})\n`,
      withPrefixes(excerpt('Data', quads.map(keyOfQuad)) + excerpt('Options', options)),
      excerpt('Request', [print(request, style)]),
      withPrefixes(detail),
    ].join('');
  }

  async close(): Promise<void> {
    await this.#loaded?.store.close();
    this.#loaded = undefined;
  }

  async #rerun(candidate: Case, mode: Mode): Promise<Difference | undefined> {
    try {
      return await this.#run(candidate, expectedOf(candidate.request, candidate.quads), mode);
    } catch (error) {
      if (error instanceof NoAnswer) return undefined;
      throw error;
    }
  }

  async #run({ seed, quads, request, style }: Case, expected: Expected, mode: Mode) {
    if (this.#loaded?.quads !== quads) await this.close();
    this.#loaded ??= { quads, store: await this.#engine.load(quads) };
    const { bindings, unionGraph } = request;
    const run = {
      text: PROLOGUE + print(request, style),
      bindings,
      unionGraph,
      mode,
      dice: new Dice(seed ^ 0x5bd1e995),
    };
    const difference = await judge(expected, this.#loaded.store, run);
    if (request.kind === 'update') await this.close();
    return difference;
  }
}
