/** The engine under test. No other file of the generator or the reference calls it. */
import { MemoryBackend } from '../../../src/backend/memory.ts';
import { RULES } from '../../../src/engine/rewrite/rewrite.ts';
import { toTerm, toValue } from '../../../src/index.ts';
import { Pacer } from '../../../src/pacer.ts';
import type { Options } from '../../../src/sparql/query.ts';
import { ask, construct, select, updateOf } from '../../../src/sparql/sparql.ts';
import { DEFAULT_TUNING } from '../../../src/storage/tuning.ts';
import { Store } from '../../../src/store/store.ts';
import { toRdfQuad as quadratToRdf } from '../../../src/value/rdfjs.ts';
import { openDatabase } from '../../support.ts';
import { type Engine, fromRdf, fromRdfQuad, type Run, toRdf, toRdfQuad } from './engine.ts';

/** Up to this many go into tiny pages, so that they too fill several. */
const FEW_QUADS = 200;

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

/** A run with some of the rules may also listen for warnings, which must change no answer. */
function optionsOf({ bindings, unionGraph, someRules, dice }: Run): Options {
  const options = { bindings: bindings && mapValues(bindings, (term) => toValue(toRdf(term))), unionGraph };
  if (!someRules) return options;
  const percent = dice.pick([0, 30, 50, 80]);
  return {
    ...options,
    rules: RULES.filter(() => dice.chance(percent)),
    onWarning: dice.chance(50) ? () => {} : undefined,
  };
}

export const QUADRAT: Engine = {
  hasRules: true,
  async load(quads) {
    const database = await openDatabase(new MemoryBackend(), quads.length > FEW_QUADS ? DEFAULT_TUNING : {});
    const store = new Store(database);
    await store.add(quads.map(toRdfQuad));
    return {
      select: async (run) =>
        (await select(database, run.text, optionsOf(run)).toArray()).map((row) =>
          mapValues(row, (value) => fromRdf(toTerm(value))),
        ),
      ask: (run) => ask(database, run.text, optionsOf(run)),
      construct: async (run) =>
        (await construct(database, run.text, optionsOf(run)).toArray()).map(quadratToRdf).map(fromRdfQuad),
      update(run) {
        const pacer = new Pacer();
        return database.write(pacer, (draft) => updateOf(run.text, optionsOf(run))(draft, pacer));
      },
      quads: async () => (await store.match({}).toArray()).map(quadratToRdf).map(fromRdfQuad),
      close: () => store.close(),
    };
  },
};
