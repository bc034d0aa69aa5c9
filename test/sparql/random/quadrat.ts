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
import { strained } from './strain.ts';

/** Up to this many go into tiny pages, so that they too fill several. */
const FEW_QUADS = 200;

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

/** A run with some of the rules may also listen for warnings, which must change no answer. */
function optionsOf({ bindings, unionGraph, mode, dice }: Run): Options {
  const options = { bindings: bindings && mapValues(bindings, (term) => toValue(toRdf(term))), unionGraph };
  if (mode === 'as it is' || mode === 'after a like text') return options;
  if (mode === 'under strain') {
    const memory = dice.chance(60) ? { memoryBytes: dice.pick([1, 500, 5000]), spillBytes: 2 ** 30 } : {};
    return { ...options, ...memory, through: (source) => strained(source, dice) };
  }
  const percent = dice.pick([0, 30, 50, 80]);
  return {
    ...options,
    rules: RULES.filter(() => dice.chance(percent)),
    onWarning: dice.chance(50) ? () => {} : undefined,
  };
}

/** Other constants in the same places. The result need not be valid. */
function likeText({ text, dice }: Run): string {
  const sometimes = (others: readonly string[]) => (found: string) =>
    dice.chance(50) ? dice.pick(others) : found;
  return text
    .replace(/(?<=[:/])[a-d]\b/g, sometimes(['a', 'b', 'c', 'absent']))
    .replace(/(?<=[\s(])\d+(?=[\s,)])/g, sometimes(['0', '1', '2', '77']))
    .replace(/(?<=["'])(?:a|b|ab|Oak)(?=["'])/g, sometimes(['a', 'b', 'cloak']));
}

/** Runs a query, perhaps after one from which it can take over its plan. */
async function inMode<Answer>(
  run: Run,
  answer: (text: string, options: Options) => Promise<Answer>,
): Promise<Answer> {
  if (run.mode !== 'after a like text') return answer(run.text, optionsOf(run));
  const unseen = `\n# ${likeTexts++}`;
  await answer(likeText(run) + unseen, { ...optionsOf(run), timeoutMs: 200 }).catch(() => {});
  return answer(run.text + unseen, optionsOf(run));
}

let likeTexts = 0;

export const QUADRAT: Engine = {
  modes: ['as it is', 'with some rules', 'under strain', 'after a like text'],
  async load(quads) {
    const database = await openDatabase(new MemoryBackend(), quads.length > FEW_QUADS ? DEFAULT_TUNING : {});
    const store = new Store(database);
    await store.add(quads.map(toRdfQuad));
    return {
      select: async (run) =>
        (await inMode(run, (text, options) => select(database, text, options).toArray())).map((row) =>
          mapValues(row, (value) => fromRdf(toTerm(value))),
        ),
      ask: (run) => inMode(run, (text, options) => ask(database, text, options)),
      construct: async (run) =>
        (await inMode(run, (text, options) => construct(database, text, options).toArray()))
          .map(quadratToRdf)
          .map(fromRdfQuad),
      update(run) {
        const pacer = new Pacer();
        return database.write(pacer, (draft) => updateOf(run.text, optionsOf(run))(draft, pacer));
      },
      quads: async () => (await store.match({}).toArray()).map(quadratToRdf).map(fromRdfQuad),
      close: () => store.close(),
    };
  },
};
