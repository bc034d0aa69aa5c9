import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { ROOT } from './project/sources.ts';

/** Runs `tsc` at the top of the checkout, which must find no fault. */
export function expectToCompile(...options: string[]): void {
  const tsc = ['node_modules/typescript/bin/tsc', ...options];
  const { status, stdout } = spawnSync(process.execPath, tsc, { cwd: ROOT, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
}
