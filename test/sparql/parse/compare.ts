/** Compares the parser with Traqula on the .rq, .ru and .sparql files under some folders. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { compareWithTraqula } from './traqula.ts';

const command = new Command('npm run test:parser --')
  .argument('<folders...>', 'each is searched with its subfolders, and counted by itself')
  .option('--refusals', 'also list the files that both refuse')
  .parse();

for (const folder of command.args) {
  const counts = new Map<string, number>();
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((each) => /\.(?:rq|ru|sparql)$/.test(each)).sort()) {
    const file = join(folder, name);
    const { verdict, detail } = await compareWithTraqula(readFileSync(file, 'utf8'), {
      base: 'http://example.org/',
    });
    counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
    const agrees = verdict === 'same tree' || verdict === 'both refuse';
    if (!agrees) process.exitCode = 1;
    if (!agrees || (verdict === 'both refuse' && command.opts().refusals))
      console.log(`${file}: ${verdict}: ${detail}`);
  }
  console.log(
    `${folder}: ${[...counts].map(([verdict, count]) => `${count} ${verdict}`).join(', ') || 'no files'}`,
  );
}
