// Hybrid search in a gardeners' library: by words and by meaning, the two rankings fused, and on through the graph.
import { type Hit, iri, open, quad, vector } from 'quadrat';
import { namespace, schema } from 'quadrat/vocab';

const ex = namespace('https://garden.example/');
const store = await open();

// A STAND-IN for an embedding model, which Quadrat does not have: it counts the words of a few themes.
const THEMES = [
  /water|rain|drought|dry|thirst/gi,
  /soil|compost|mulch|clay/gi,
  /slug|aphid|pest/gi,
  /fruit|apple|tomato/gi,
];
const embed = (text: string): number[] => THEMES.map((theme) => text.match(theme)?.length ?? 0);

const articles = [
  ['Watering tomatoes in a drought', 'Ines', 'water'],
  ['Thirsty fruit in a dry summer', 'Omar', 'water'],
  ['Collecting rain for the apple tree', 'Ines', 'water'],
  ['Mulch keeps water in the soil', 'Petra', 'soil'],
  ['Compost in six weeks', 'Petra', 'soil'],
  ['Breaking up heavy clay', 'Omar', 'soil'],
  ['Slugs and other pests after rain', 'Tomas', 'pests'],
  ['Aphids on the tomato', 'Tomas', 'pests'],
  ['Ladybirds against aphids', 'Ines', 'pests'],
  ['Pruning an old apple tree', 'Omar', 'fruit'],
  ['Storing apples until spring', 'Petra', 'fruit'],
  ['Soil for fruit in pots', 'Tomas', 'fruit'],
];

await store.setIndexes({
  text: { titles: { predicates: [schema.headline], language: 'en' } },
  vectors: { meaning: { predicate: ex('embedding'), dimensions: THEMES.length } },
});
await store.add(
  articles.flatMap(([title, author, topic], number) => [
    quad(ex(`article/${number}`), schema.headline, title),
    quad(ex(`article/${number}`), ex('embedding'), vector(embed(title))),
    quad(ex(`article/${number}`), schema.author, ex(author)),
    quad(ex(`article/${number}`), schema.about, ex(topic)),
    quad(ex(author), schema.name, author),
  ]),
);

function highlighted({ quad, matches = [] }: Hit): string {
  return matches.reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    String(quad.object.value),
  );
}

// The words are stemmed. The vector also finds what shares no word with the question.
const question = 'watering tomatoes';
const byWords = await store.search(question, { match: 'any', limit: 5, highlight: true }).toArray();
const byMeaning = await store.nearest(embed(question), { limit: 3 }).toArray();
for (const hit of byWords) console.log(`By words: ${highlighted(hit)}`);
for (const { quad, score } of byMeaning) {
  const title = await store.from(quad.subject).out(schema.headline).first();
  console.log(`By meaning: ${title?.value} (${score.toFixed(2)})`);
}

// Reciprocal rank fusion adds up places, since a BM25 score and a cosine cannot be compared.
const fused = new Map<string, number>();
for (const ranking of [byWords, byMeaning]) {
  for (const [place, { quad }] of ranking.entries()) {
    const article = String(quad.subject.value);
    fused.set(article, (fused.get(article) ?? 0) + 1 / (60 + place + 1));
  }
}
const best = [...fused].sort(([, a], [, b]) => b - a).map(([article]) => iri(article));

// From each of the best to its author, and on to what else they wrote.
for (const article of best.slice(0, 3)) {
  const start = store.from(article);
  const title = await start.out(schema.headline).first();
  const name = await start.out(schema.author).out(schema.name).first();
  const others = await start
    .out(schema.author)
    .in(schema.author)
    .except(start)
    .out(schema.headline)
    .order()
    .toArray();
  console.log(`Best: ${title?.value}, by ${name?.value}`);
  console.log(`  who also wrote: ${others.map(({ value }) => value).join('; ')}`);
}

// In SPARQL, a search joins with the rest of the query.
const topics = `PREFIX schema: <https://schema.org/>
PREFIX text: <http://jena.apache.org/text#>
SELECT ?topic (COUNT(*) AS ?articles) {
  ?article text:query "aphid" ; schema:about ?topic
} GROUP BY ?topic`;
for await (const { topic, articles } of store.select(topics)) {
  console.log(`${articles.value} on aphids under ${topic.value}`);
}

await store.close();
