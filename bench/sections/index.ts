import { blogSection } from './blog.ts';
import { bytesSection } from './bytes.ts';
import { cacheSection } from './cache.ts';
import { commitsSection } from './commits.ts';
import { exportSection } from './export.ts';
import { firstQuerySection } from './first-query.ts';
import { freshSection } from './fresh.ts';
import { historySection } from './history.ts';
import { httpSection } from './http.ts';
import { importSection } from './import.ts';
import { lenientSection } from './lenient.ts';
import { loadSection } from './load.ts';
import { objectsSection } from './objects.ts';
import { pairsSection } from './pairs.ts';
import { postgresSection } from './postgres.ts';
import { scaleSection } from './scale.ts';
import type { Section } from './section.ts';
import { serverSection } from './server.ts';
import { spillSection } from './spill.ts';
import { tablesSection } from './tables.ts';
import { textSection } from './text.ts';
import { turtleSection } from './turtle.ts';
import { vectorsSection } from './vectors.ts';
import { warmQueriesSection } from './warm-queries.ts';

/** Every section, in the order of the report. */
export const SECTIONS: readonly Section[] = [
  loadSection,
  turtleSection,
  warmQueriesSection,
  httpSection,
  firstQuerySection,
  freshSection,
  pairsSection,
  cacheSection,
  spillSection,
  exportSection,
  commitsSection,
  historySection,
  textSection,
  vectorsSection,
  bytesSection,
  lenientSection,
  tablesSection,
  importSection,
  scaleSection,
  objectsSection,
  blogSection,
  serverSection,
  postgresSection,
];
