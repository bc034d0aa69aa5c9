// Races other processes on the same objects, and prints how many of its tries succeeded.
import { iri, open } from 'quadrat';
import { collection, entity, field } from 'quadrat/schema';

const Team = entity(iri('urn:Team'), { count: field.int(iri('urn:count')).default(0) });
const Member = entity(iri('urn:Member'), {
  email: field.string(iri('urn:email')).unique(),
  team: field.link(iri('urn:team'), Team).onDelete('cascade'),
});

const [url, rounds] = process.argv.slice(2);
const store = await open(url);
const [teams, members] = [collection(store, Team), collection(store, Member)];
const wins = (write) =>
  write.then(
    () => 1,
    (error) => (error.code === 'CONFLICT' ? 0 : Promise.reject(error)),
  );
const won = { emails: 0, versions: 0 };
for (let round = 0; round < Number(rounds); round++) {
  await teams.upsert({ where: { id: 'urn:all' }, create: { count: 1 }, update: { count: { increment: 1 } } });
  won.emails += await wins(members.create({ email: `${round}@example.org`, team: { id: 'urn:all' } }));
  won.versions += await wins(teams.update('urn:versions', { count: round + 1 }, { if: { count: round } }));
  await members.create({ email: `${process.pid} ${round}`, team: { id: 'urn:doomed', count: 0 } });
  await teams.delete('urn:doomed');
}
await store.close();
console.log(JSON.stringify(won));
