/** The checks that need the released code of format 1 itself: `npm run test:upgrade -- --help`. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';

const RELEASED_COMMIT = 'cdc9d7ac9342815c1e186971cb265d22ccf49cd6';
const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

const command: Command = new Command('npm run test:upgrade --')
  .argument(
    '[folder]',
    'where the released commit is built already; by default it is built in a temporary one',
  )
  .option('--skip-if-missing', 'succeeds with a message if this clone lacks that commit')
  .parse();

function run(program: string, args: string[], cwd: string, env = process.env): void {
  const { status, error } = spawnSync(program, args, { cwd, env, stdio: 'inherit' });
  if (status !== 0) command.error(`${program} ${args.join(' ')} failed. ${error?.message ?? ''}`);
}

/** With the dependencies of its own lock file. Installing those builds it. */
function buildReleased(): string {
  if (spawnSync('git', ['cat-file', '-e', `${RELEASED_COMMIT}^{commit}`], { cwd: CHECKOUT }).status !== 0) {
    const lack = `clone lacks the released commit ${RELEASED_COMMIT}`;
    if (!command.opts().skipIfMissing) command.error(`This ${lack}. Get it with git fetch --unshallow.`);
    console.log(`\n== Skipped the upgrade from the released code: this ${lack}`);
    process.exit();
  }
  const folder = mkdtempSync(join(tmpdir(), 'quadrat-released-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  run('git', ['archive', '--output', join(folder, 'source.tar'), RELEASED_COMMIT], CHECKOUT);
  run('tar', ['-xf', 'source.tar'], folder);
  run('npm', ['ci', '--prefix', folder, '--prefer-offline', '--no-audit', '--no-fund'], folder);
  return folder;
}

const [given] = command.args;
const released = given === undefined ? buildReleased() : resolve(process.env.INIT_CWD ?? '.', given);
if (!existsSync(join(released, 'dist/bundle/index.js')))
  command.error(`No Quadrat has been built in ${released}.`);
const vitest = [
  join(CHECKOUT, 'node_modules/vitest/vitest.mjs'),
  'run',
  '--config',
  'test/upgrade/vitest.config.ts',
];
run(process.execPath, vitest, CHECKOUT, { ...process.env, QUADRAT_RELEASED: released });
