// Traversals over a small network of trails: tags, a reusable chain, repetition and a shortest route.
import { open, quad, steps, toNative } from 'quadrat';
import { namespace, schema } from 'quadrat/vocab';

const ex = namespace('https://trails.example/');
const store = await open();

const places = { gate: 310, meadow: 420, spring: 465, hut: 780, summit: 1140 };
const trails = ['gate meadow', 'gate spring', 'meadow spring', 'spring hut', 'hut summit'];
await store.add([
  ...Object.entries(places).flatMap(([name, metres]) => [
    quad(ex(name), schema.name, name),
    quad(ex(name), schema.elevation, metres),
  ]),
  ...trails.map((trail) => trail.split(' ')).map(([from, to]) => quad(ex(from), ex('leadsTo'), ex(to))),
]);

// The names of the tags are in the type of each row.
const described = steps().save(schema.name, 'name').save(schema.elevation, 'metres');
const highPlaces = store
  .from(ex('gate'))
  .repeat(ex('leadsTo'), { depthTag: 'legs' })
  .has(schema.elevation, { gte: 450 })
  .follow(described)
  .order({ by: 'metres' });
for await (const { name, metres, legs } of highPlaces.rows()) {
  console.log(`${name.value}: ${toNative(metres)} m, ${legs.value} from the gate`);
}

const route = await store.from(ex('gate')).shortestPath(ex('summit'), ex('leadsTo'));
console.log(`The shortest way up has ${route?.length} legs.`);

await store.close();
