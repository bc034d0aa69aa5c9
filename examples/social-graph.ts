/** Keeps a small social network as objects: links both ways, cycles, queries, and an avatar in bytes. */
import { open } from 'quadrat';
import { collection, entity, field } from 'quadrat/schema';
import { namespace, schema } from 'quadrat/vocab';

const ex = namespace('https://social.example/');

const Address = entity(schema.PostalAddress, { city: field.string(schema.addressLocality) });

const Account = entity(ex('Account'), {
  handle: field.string(schema.alternateName),
  joined: field.time(schema.dateCreated),
  avatar: field.bytes(ex('avatar')).optional(),
  address: field.embed(schema.address, Address).optional(),
  // A getter lets an entity refer to itself. These two fields read the same quads from either end.
  get follows() {
    return field.link(schema.follows, Account).set();
  },
  get followers() {
    return field.link(schema.follows, Account).set().inverse();
  },
});

const handles = (found: { handle: string }[]): string => found.map(({ handle }) => handle).join(', ');

const store = await open();
const accounts = collection(store, Account);
const [heron, otter, wren] = ['heron', 'otter', 'wren'].map((name) => ({ id: ex(name).value }));

// One atomic write. A link that is only an id says nothing about its target.
await accounts.save([
  { ...heron, handle: 'heron', joined: new Date('2029-05-01'), follows: [otter], address: { city: 'Ghent' } },
  { ...otter, handle: 'otter', joined: new Date('2030-02-11'), follows: [heron, wren] },
  { ...wren, handle: 'wren', joined: new Date('2031-03-04'), follows: [heron] },
]);
await accounts.update(heron.id, { avatar: new Uint8Array([0x89, 0x50, 0x4e, 0x47]) });

// Each id is loaded as one object, so a cycle in the store is a cycle in memory.
const loaded = await accounts.get(heron.id);
if (loaded) {
  console.log(`heron has an avatar of ${loaded.avatar?.length} bytes.`);
  console.log(`heron is followed by ${handles(loaded.followers)}.`);
  console.log(`otter follows heron back: ${loaded.follows[0].follows.includes(loaded)}`);
}

// Conditions reach through links and parts, and run in the store. At depth 0 no link is loaded.
const newcomers = accounts.find({
  where: { joined: { gte: new Date('2030-01-01') }, follows: { address: { city: 'Ghent' } } },
  orderBy: { joined: 'desc' },
  depth: 0,
});
console.log(`Newcomers who follow someone in Ghent: ${handles(await newcomers.toArray())}.`);

// The objects are ordinary quads, so a traversal sees them too.
const twoSteps = store.from(ex('wren')).out(schema.follows).out(schema.follows);
console.log(`wren might follow ${(await twoSteps.out(schema.alternateName).first())?.value}.`);

// The address goes with its owner, and so do the quads of `followers`. The other accounts stay.
await accounts.delete(heron.id);
console.log(
  `${await accounts.count()} accounts and ${await store.count({ predicate: schema.follows })} link remain.`,
);
await store.close();
