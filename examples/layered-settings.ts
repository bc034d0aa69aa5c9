/** Keeps an application's settings in layers: its defaults, the administrator's, and the user's. */
import { open, QuadratError } from 'quadrat';
import { keyName, keyTree } from 'quadrat/keys';

const store = await open();
const keys = keyTree(store);

await keys.set('default:/mailer/port', 25, { meta: { comment: 'plain SMTP' } });
await keys.set('default:/mailer/host', 'localhost');
await keys.set('system:/mailer/port', 587);
await keys.set('user:/mailer/host', 'mail.example.org');
await keys.set('user:/mailer/certificate', Uint8Array.of(0x30, 0x82, 0x00, 0xff));
// keyName escapes the slash, so that the media type is one level.
await keys.set(keyName('system:/mailer/viewers', 'text/plain'), 'less');
await keys.link('default:/mailer/relay', '/mailer/host');

// A name without a namespace finds the topmost layer that has the key.
console.log('In effect:');
for (const { name, value, link } of await keys.list('/mailer', { recursive: true })) {
  console.log(`  ${name} ${link ? `-> ${link}` : `= ${value?.value}`}`);
}
console.log(`The relay is ${await keys.getString('/mailer/relay')}.`);

// Two dialogs edit the user's settings at the same time.
const changes = keys.watch('/mailer');
const [first, second] = [await keys.checkout('user:/mailer'), await keys.checkout('user:/mailer')];
await first.set('user:/mailer/port', 465);
await first.remove('user:/mailer/certificate');
await second.set('user:/mailer/port', 2525);
await first.commit();
try {
  await second.commit();
} catch (error) {
  if (!(error instanceof QuadratError && error.code === 'CONFLICT')) throw error;
  console.log(`The second dialog is too late: ${error.message}`);
}

for await (const { names } of changes) {
  console.log(`One commit changed ${names.join(' and ')}.`);
  break;
}
console.log(`The port is ${await keys.getNumber('/mailer/port')}.`);

await store.close();
