/**
 * A web application on objects. A member is known by a cookie alone: there are no passwords.
 *
 *     npm run build && npx tsx examples/noticeboard/main.ts [FOLDER] [PORT]
 */
import { serve } from '@hono/node-server';
import { open } from 'quadrat';
import { noticeboard } from './app.ts';

const [folder, port = '3000'] = process.argv.slice(2);
const store = await open(folder);
const app = await noticeboard(store);

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(port) }, (address) =>
  console.log(`The noticeboard is at http://127.0.0.1:${address.port}/`),
);
process.once('SIGINT', () => store.close().then(() => process.exit()));
