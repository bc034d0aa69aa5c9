/** Fuzzes the parsers and decoders: `npm run fuzz -- --help`. */
import { randomInt } from 'node:crypto';
import { Command, Option } from 'commander';
import { wholeNumber } from '../soak/arguments.ts';
import { describeFind, fuzz, judge } from './run.ts';
import { TARGETS } from './targets/index.ts';
import { Watchdog } from './watchdog.ts';

interface Options {
  readonly target?: string[];
  readonly seconds: number;
  readonly seed: number;
  readonly replay?: string;
}

async function runFor(name: string, { seconds, seed }: Options): Promise<boolean> {
  const target = await TARGETS[name]();
  await using watchdog = new Watchdog(name);
  const end = performance.now() + seconds * 1000;
  const { tried, accepted, find } = await fuzz(target, seed, (_, input) => {
    watchdog.note(input);
    return performance.now() < end;
  });
  const [inputs, valid] = [tried, accepted].map((count) => count.toLocaleString('en').padStart(11));
  console.log(`${name.padEnd(8)}${inputs} tried${valid} accepted   ${find ? 'A FIND' : 'nothing found'}`);
  if (find) console.log(`\n${describeFind(name, find)}\n`);
  return !find;
}

async function replay(name: string, input: Buffer): Promise<boolean> {
  const verdict = await judge(await TARGETS[name](), input);
  if (verdict instanceof Error) console.log(describeFind(name, { input, problem: String(verdict.stack) }));
  else console.log(`${name}: rightly ${verdict ? 'accepted' : 'refused'}`);
  return !(verdict instanceof Error);
}

const options = new Command('npm run fuzz --')
  .addOption(new Option('--target <names...>', 'what to fuzz; all by default').choices(Object.keys(TARGETS)))
  .option('--seconds <n>', 'the time for each target', wholeNumber, 10)
  .option('--seed <n>', 'repeats an earlier run', wholeNumber, randomInt(2 ** 31))
  .option('--replay <input>', 'tries just this input, as a find prints it')
  .parse()
  .opts<Options>();

if (options.replay === undefined) console.log(`Seed ${options.seed}`);
for (const name of options.target ?? Object.keys(TARGETS)) {
  const isSound = await (options.replay === undefined
    ? runFor(name, options)
    : replay(name, Buffer.from(options.replay, 'base64url')));
  if (!isSound) process.exitCode = 1;
}
