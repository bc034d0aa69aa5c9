/** Libraries that need a synchronous dataset. */
import model from '@rdfjs/data-model';
import clownface from 'clownface';
import grapoi from 'grapoi';
import { Store as N3Store } from 'n3';
import { Validator } from 'shacl-engine';
import { validations } from 'shacl-engine/sparql.js';
import { expect, test } from 'vitest';
import { defaultGraph, open, type Store, toTerm } from '../../src/index.ts';
import { ex } from '../support.ts';

const node = (name: string) => toTerm(ex(name));
const factory = Object.assign(Object.create(model), { dataset: () => new N3Store() });

async function garden(): Promise<Store> {
  const store = await open();
  await store.load(
    `PREFIX : <http://t.example/> PREFIX sh: <http://www.w3.org/ns/shacl#>
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    :daisy a :Plant; :name "Daisy"@en, "Pâquerette"@fr; :petals 021; :near :rose; :colours ("white" "yellow") .
    :rose a :Plant; :name "Rose"@en; :petals "many"; :near :rock .
    :shapes {
      :PlantShape a sh:NodeShape; sh:targetClass :Plant;
        sh:property [ sh:path :petals; sh:datatype xsd:integer ], [ sh:path :near; sh:class :Plant ],
          [ sh:path :name; sh:minCount 1; sh:languageIn ("en" "fr") ];
        sh:sparql [ sh:select "SELECT $this { $this <http://t.example/petals> 'many' }" ] .
    }`,
    { format: 'trig' },
  );
  return store;
}

async function violationsIn(store: Store): Promise<string[]> {
  const validator = new Validator(await store.dataset({ graph: ex('shapes') }), { factory, validations });
  const { results } = await validator.validate({ dataset: await store.dataset({ graph: defaultGraph }) });
  return results
    .map(({ focusNode, constraintComponent }) => `${focusNode.value} ${constraintComponent.value}`)
    .map((line) => line.replace(/http:\S*[/#]|ConstraintComponent/g, ''))
    .sort();
}

test('shacl-engine validates a dataset against the shapes of another', async () => {
  const store = await garden();
  expect(await violationsIn(store)).toEqual(['rose Class', 'rose Datatype', 'rose SPARQL']);
  await store.deleteNode(ex('rose'));
  expect(await violationsIn(store)).toEqual([]);
});

test('clownface walks and edits a dataset, which the store takes back', async () => {
  const store = await garden();
  const dataset = await store.dataset();
  const daisy = clownface({ dataset }).node(node('daisy'));
  expect(daisy.out(node('name'), { language: 'fr' }).values).toEqual(['Pâquerette']);
  expect(daisy.out(node('petals')).value).toBe('021');
  expect([...daisy.out(node('colours')).list()].map(({ value }) => value)).toEqual(['white', 'yellow']);
  daisy.deleteOut(node('name')).addOut(node('bed'), (bed) => bed.addOut(node('row'), 4));
  expect(daisy.out(node('name')).values).toEqual([]);
  expect(await store.add(dataset)).toEqual({ added: 2, deleted: 0 });
  expect(await store.ask('PREFIX : <http://t.example/> ASK { :daisy :bed/:row 4; :name [] }')).toBe(true);
});

test('grapoi walks and edits a dataset, which the store takes back', async () => {
  const store = await garden();
  const dataset = await store.dataset();
  const daisy = grapoi({ dataset, factory, term: node('daisy') });
  expect(daisy.out(node('near')).out(node('name')).values).toEqual(['Rose']);
  expect(daisy.out(node('near')).in(node('near')).values).toEqual([ex('daisy').value]);
  daisy.deleteList(node('colours')).addList(node('sizes'), [model.literal('small')]);
  expect(await store.add(dataset)).toEqual({ added: 3, deleted: 0 });
  expect(await store.count()).toBe(dataset.size + 5);
});
