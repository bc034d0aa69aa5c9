import assert from 'node:assert/strict';
import { MemoryBackend } from '../../../src/backend/memory.ts';
import { Execution } from '../../../src/engine/execution.ts';
import { runRows, toRows } from '../../../src/engine/run.ts';
import { sourceOf } from '../../../src/engine/source/stored-source.ts';
import { formatValue, type Row } from '../../../src/index.ts';
import { Pacer } from '../../../src/pacer.ts';
import { interpret } from '../../../src/path/gizmo/interpret.ts';
import type { State } from '../../../src/storage/state.ts';
import { Store } from '../../../src/store/store.ts';
import { readBeside } from '../../path/support.ts';
import { openDatabase } from '../../support.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';

/** A short script can ask for billions of rows. */
const LIMITS = { timeoutMs: 300, memoryBytes: 2 ** 24 };

/** Which rows these steps keep depends on an order that the planner may choose. */
const TAKES_SOME = /limit|skip|value|Array\(\s*[^\s)]|Recursive|\\u/i;

const linesOf = (rows: readonly Row[]): string[] =>
  rows.map((row) => String(Object.entries(row).map(([tag, value]) => `${tag}=${formatValue(value)}`))).sort();

async function rowsAsWritten(script: string, state: State): Promise<Row[]> {
  const pacer = new Pacer(LIMITS);
  const batches: Row[][] = [];
  for (const compile of await interpret(script, {}, state, pacer)) {
    const query = compile();
    for await (const rows of runRows(new Execution(sourceOf(state), pacer, { ...LIMITS, rules: [] }), query))
      batches.push(toRows(rows, query.names));
  }
  return batches.flat();
}

/** A script must give the rows that it gives without the rewrite rules. */
export async function gizmoTarget(): Promise<Target> {
  const shortened = (name: string): string => readBeside(name).replaceAll('http://example.org/', 'x:');
  const database = await openDatabase(new MemoryBackend());
  const store = new Store(database);
  await store.load(shortened('traversals.nq'));
  const { state } = await database.lease();
  const scripts = (JSON.parse(shortened('traversals.json')).cases as { steps: string }[]).map(
    ({ steps }) => steps,
  );
  const calls = scripts.flatMap((script) => script.match(/\.\w+\([^()]*\)|"[^"]*"/g) ?? []);
  return {
    samples: [...scripts, 'g.addNamespace("y", "x:"); let v = [g.IRI("y:a"), -1.5]; g.emit(g.V(v).count())'],
    words: [
      ...new Set(calls),
      ...wordsOf(String.raw`( ) [ ] , . ; = " ' \ // /* g g.V() g.M() null undefined true -1 0 1e999 1n 0x1f
        "\ud800" /a/i /(/ [] "__proto__" "id" .constructor .toString() => regex( like("%") gt(1) raw("a")`),
    ],
    async check(input) {
      const script = input.toString();
      const rows = await attempt(() => store.gizmo(script, LIMITS).toArray());
      if (isRefusal(rows) || rows.length > 10_000) return false;
      const lines = linesOf(rows);
      const model = await attempt(() => rowsAsWritten(script, state));
      if (isRefusal(model)) assert.match(model.code, /^(?:TIMEOUT|LIMIT)$/);
      else if (!TAKES_SOME.test(script)) assert.deepEqual(lines, linesOf(model));
      return rows.length > 0;
    },
  };
}
