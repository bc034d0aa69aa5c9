// SPARQL over a small herbarium: updates, a grouped query with a path, bytes, and a plan.
import { open, toNative } from 'quadrat';

const prefixes = { '': 'https://herbarium.example/', bytes: 'urn:quadrat:bytes:' };
const store = await open();

await store.update(
  `INSERT DATA {
    :trifolium :within :fabaceae . :vicia :within :fabaceae . :fabaceae :within :fabales .
    :sheet1 :taxon :trifolium ; :heightCm 21.5 .
    :sheet2 :taxon :trifolium ; :heightCm 30 .
    :sheet3 :taxon :vicia ; :heightCm 88.25 .
  }`,
  { prefixes },
);

// A binding passes a value in without splicing it into the text.
const scan = new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a]);
await store.update('INSERT { :sheet1 :scan ?scan } WHERE {}', { prefixes, bindings: { scan } });

const heights = `SELECT ?taxon (AVG(?height) AS ?mean) {
  ?sheet :taxon ?taxon ; :heightCm ?height .
  ?taxon :within+ :fabales
} GROUP BY ?taxon ORDER BY DESC(?mean)`;
for await (const { taxon, mean } of store.select(heights, { prefixes })) {
  console.log(`${taxon.value}: ${toNative(mean)} cm`);
}

const isPng = 'ASK { :sheet1 :scan ?scan FILTER (bytes:hex(bytes:slice(?scan, 0, 4)) = "89504e47") }';
console.log('The scan is a PNG:', await store.ask(isPng, { prefixes }));

console.log(await store.explain(heights, { prefixes }));
await store.close();
