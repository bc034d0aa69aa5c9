/** Projects outside the checkout that install the package as a user would. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

export function run(cwd: string, command: string, ...args: string[]): Buffer {
  try {
    return execFileSync(command, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  } catch (error) {
    // The compiler reports on standard output.
    const { stdout } = error as { stdout?: Buffer };
    throw new Error(`${command} ${args.join(' ')} failed.\n${stdout ?? error}`);
  }
}

export function pack(folder: string): string {
  mkdirSync(folder);
  run(CHECKOUT, 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

export function install(project: string, ...sources: string[]): void {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...sources);
}
