import { exportSection } from './export.ts';
import { firstQuerySection } from './first-query.ts';
import { loadSection } from './load.ts';
import { objectsSection } from './objects.ts';
import type { Section } from './section.ts';
import { serverSection } from './server.ts';
import { warmQueriesSection } from './warm-queries.ts';

/** Every section, in the order of the report. */
export const SECTIONS: readonly Section[] = [
  loadSection,
  warmQueriesSection,
  firstQuerySection,
  exportSection,
  objectsSection,
  serverSection,
];
