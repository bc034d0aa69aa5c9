// One system's process: `node main.js SYSTEM DATA FOLDER SETUP`. It imports no other, and answers requests.
import type { Adapter } from './adapter.ts';
import { Operations } from './operations.ts';

export interface Request {
  readonly name: keyof Operations;
  readonly args: readonly unknown[];
}

export interface Reply {
  readonly result?: unknown;
  readonly error?: string;
}

const [system, data, folder, setup] = process.argv.slice(2);
const { adapter }: { adapter: Adapter } = await import(`./systems/${system}.js`);
const operations = new Operations(adapter, { data, folder }, JSON.parse(setup));

async function reply({ name, args }: Request): Promise<Reply> {
  try {
    return { result: await Reflect.apply(operations[name], operations, args) };
  } catch (error) {
    return { error: String(error) };
  }
}

process.on('message', async (request: Request) => process.send?.(await reply(request)));
process.on('disconnect', () => process.exit());
