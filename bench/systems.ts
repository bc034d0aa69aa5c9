import { readFileSync } from 'node:fs';

export interface System {
  /** Its name in `--systems`, and that of its adapter in `child/systems/`. */
  readonly id: string;
  readonly label: string;
  readonly onDisk: boolean;
  readonly byDefault: boolean;
  /** Its versions and set-up, for the head of the report. */
  describe(): string;
}

function version(packageFolder: string): string {
  return JSON.parse(readFileSync(new URL(`${packageFolder}/package.json`, import.meta.url), 'utf8')).version;
}

export const QUADRAT: System = {
  id: 'quadrat',
  label: 'Quadrat',
  onDisk: true,
  byDefault: true,
  describe: () => `${version('..')}, durable on disk, default options`,
};

export const SYSTEMS: readonly System[] = [
  QUADRAT,
  {
    id: 'oxigraph',
    label: 'Oxigraph',
    onDisk: false,
    byDefault: true,
    describe: () =>
      `${version('node_modules/oxigraph')}, in memory, loaded with no transaction and no validation`,
  },
  {
    id: 'quadstore',
    label: 'quadstore',
    onDisk: true,
    byDefault: false,
    describe: () =>
      `${version('node_modules/quadstore')} with quadstore-comunica ${version('node_modules/quadstore-comunica')}, ` +
      `on classic-level ${version('node_modules/classic-level')}, default indexes`,
  },
];
