// Compiled by entity.test.ts, never run.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { LangValue, Snapshot, Store, Value } from '../../src/index.ts';
import { collection, type EntityOf, entity, field, type Infer, type Json } from '../../src/schema/index.ts';
import { schema } from '../../vocab/index.ts';
import type { Specimen } from './arbitraries.ts';

declare const store: Store;
declare const snapshot: Snapshot;

/** Compiles only for the very same type, so `any` does not pass. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;

type Kinds = Infer<typeof Specimen>;
same<Kinds['string' | 'decimal' | 'date' | 'iri' | 'id'], string>(true);
same<Kinds['int' | 'float' | 'rank'], number>(true);
same<[Kinds['bigint'], Kinds['bool'], Kinds['time'], Kinds['bytes']], [bigint, boolean, Date, Uint8Array]>(
  true,
);
same<[Kinds['lang'], Kinds['json'], Kinds['value']], [LangValue, Json, Value]>(true);
same<Kinds['enum'], 'seed' | 'leaf' | 'no'>(true);
same<Kinds['note'], string | undefined>(true);
same<Kinds['route'], { label: string; photo?: Uint8Array; depths: number[] }[]>(true);

const Person = entity(schema.Person, {
  name: field.string(schema.name),
  born: field.time(schema.birthDate).optional(),
  get knows() {
    return field.link(schema.knows, Person).set();
  },
  get employer() {
    return field.link(schema.worksFor, Company).optional();
  },
});
const Company = entity(schema.Organization, {
  size: field.int(schema.numberOfEmployees).default(1),
  get staff() {
    return field.link(schema.worksFor, Person).set().inverse();
  },
});
type Person = Infer<typeof Person>;
same<Person['knows'][0]['knows'][0]['name'], string>(true);
same<NonNullable<Person['employer']>['staff'][0]['born'], Date | undefined>(true);

const Patient = Person.extend(schema.Patient, { weight: field.float(schema.weight) });
same<Pick<Infer<typeof Patient>, 'name' | 'weight'>, { name: string; weight: number }>(true);

export const standard: StandardSchemaV1 = Company;
same<StandardSchemaV1.InferOutput<typeof Company>['size'], number>(true);

const people = collection(store, Person);
const id: string = await people.save({ name: 'A', knows: [{ id: 'urn:b' }, { name: 'C', employer: {} }] });
export const ids: string[] = await people.save([{ name: 'A' }]);
const whole: Person | undefined = await people.get(id);
const [near] = await people.find({ depth: 1 }).toArray();
same<(typeof near.knows)[0]['name'], string>(true);
same<(typeof near.knows)[0]['knows'][0]['id'], string>(true);
await people.save(near);
if (whole) await people.save(whole);
people.find({
  where: { born: { gte: new Date() }, knows: { employer: { size: 3 } } },
  orderBy: [{ born: 'desc' }],
});

// @ts-expect-error A link beyond the depth is only an id.
near.knows[0].knows[0].name;
// @ts-expect-error At depth 0, every link is.
(await people.get(id, { depth: 0 }))?.knows[0].name;
// @ts-expect-error So it may be if the depth is not known.
(await people.get(id, { depth: Number('1') }))?.knows[0].name;
// @ts-expect-error The name is required.
await people.save({ born: new Date() });
// @ts-expect-error A link is a bare id or a whole object.
await people.save({ name: 'A', knows: [{ id: 'urn:b', born: new Date() }] });
// @ts-expect-error A time is a Date.
await people.update(id, { born: '2031' });
// @ts-expect-error There is no such field.
people.find({ where: { knows: { nmae: 'A' } } });
// @ts-expect-error A name is text.
people.find({ where: { name: { gt: 1 } } });
// @ts-expect-error A set gives no order.
people.find({ orderBy: 'knows' });
// @ts-expect-error A snapshot takes no write.
collection(snapshot, Person).delete(id);
// @ts-expect-error A set that is missing is empty.
field.int(schema.size).set().optional();
// @ts-expect-error The default is not among the choices.
field.enum(schema.size, ['S', 'M']).default('L');

export interface Topic {
  id: string;
  title: string;
  open: boolean;
  level: 'low' | 'high';
  extra?: Json;
  source?: { page: number };
  related: Topic[];
}
export const Topic: EntityOf<Topic> = entity(schema.Thing, {
  title: field.string(schema.name),
  open: field.bool(schema.isAccessibleForFree).default(true),
  level: field.enum(schema.educationalLevel, ['low', 'high']),
  extra: field.json(schema.text).optional(),
  source: field.embed(schema.citation, entity(null, { page: field.int(schema.pageStart) })).optional(),
  get related() {
    return field.link(schema.mentions, Topic).set();
  },
});
const topics = collection(store, Topic);
export const topic: Topic | undefined = await topics.get(
  await topics.save({ title: 'T', open: true, level: 'low' }),
);
// @ts-expect-error The depth shows in this form too.
(await topics.get(id, { depth: 0 }))?.related[0].title;
// @ts-expect-error The field is not of the interface's type.
export const Wrong: EntityOf<{ id: string; title: string }> = entity(null, { title: field.int(schema.name) });
// @ts-expect-error The interface has a field that the entity lacks.
export const Short: EntityOf<Topic> = entity(null, { title: field.string(schema.name) });
