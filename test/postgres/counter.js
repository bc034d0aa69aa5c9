/**
 * Raises a counter in transactions, and prints each value that is acknowledged. With `hang`, it stops in
 * the first. With `persist`, it goes on after losing its turn.
 */
import { writeSync } from 'node:fs';
import { iri, open, quad } from '../../dist/bundle/index.js';

const [times, mode] = process.argv.slice(2);
const store = await open(process.env.STORE);
const counter = { subject: iri('urn:counter'), predicate: iri('urn:is') };

function raise() {
  return store.transaction(async (tx) => {
    const next = ((await tx.match(counter).first())?.object.value ?? 0n) + 1n;
    await tx.deleteMatches(counter);
    await tx.add([
      quad(counter.subject, counter.predicate, next),
      quad(counter.subject, iri('urn:was'), next),
    ]);
    if (mode !== 'hang') return next;
    writeSync(1, 'hanging\n');
    return new Promise(() => setInterval(() => {}, 1000));
  });
}

for (let done = 0; done < Number(times); done++) {
  try {
    writeSync(1, `${await raise()}\n`);
  } catch (error) {
    if (mode !== 'persist' || error.code !== 'CONFLICT') throw error;
  }
}
await store.close();
