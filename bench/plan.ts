// Which sections run, and with which systems.
import { SECTIONS } from './sections/index.ts';
import type { Section } from './sections/section.ts';
import { QUADRAT, SYSTEMS, type System, VIRTUOSO } from './systems.ts';

export interface Step {
  readonly section: Section;
  readonly systems: readonly System[];
}

export function ids(items: readonly { id: string }[]): string {
  return items.map(({ id }) => id).join(',');
}

function choose<Item extends { id: string }>(flag: string, wanted: string[], items: readonly Item[]): Item[] {
  const unknown = wanted.find((name) => !items.some(({ id }) => id === name));
  if (unknown !== undefined) throw new Error(`${flag} takes any of ${ids(items)}, not "${unknown}".`);
  return items.filter(({ id }) => wanted.includes(id));
}

/** The systems that a section can measure: a server over HTTP, and the others in a process of their own. */
function candidatesOf({ peers }: Section): System[] {
  if (!peers) return [QUADRAT];
  return peers.includes(VIRTUOSO) ? [QUADRAT, VIRTUOSO] : SYSTEMS.filter((system) => system !== VIRTUOSO);
}

/** A line for each section, for `--help`. */
export function describeSections(): string {
  return SECTIONS.map(({ id, peers = [], onRequest }) =>
    `  ${id.padEnd(16)}${ids(peers).replaceAll(',', '+')}${onRequest ? '(only if --only names it)' : ''}`.trimEnd(),
  ).join('\n');
}

/** Takes the texts of `--only` and `--systems`. Throws on wrong usage. */
export function planRun(only: string | undefined, systems: string | undefined): Step[] {
  const named = new Map<string, string[]>();
  for (const [id, ...peers] of only?.split(',').map((item) => item.split(/[:+]/)) ?? []) named.set(id, peers);
  const sections =
    only === undefined
      ? SECTIONS.filter(({ onRequest }) => !onRequest)
      : choose('--only', [...named.keys()], SECTIONS);
  const everywhere = systems === undefined ? undefined : choose('--systems', systems.split(','), SYSTEMS);

  function systemsOf(section: Section): System[] {
    const candidates = candidatesOf(section);
    const peers = named.get(section.id) ?? [];
    if (peers.length > 0) return choose(`--only ${section.id}:`, [QUADRAT.id, ...peers], candidates);
    return everywhere?.filter((system) => candidates.includes(system)) ?? [QUADRAT, ...(section.peers ?? [])];
  }

  const steps = sections
    .map((section) => ({ section, systems: systemsOf(section) }))
    .filter((step) => step.systems.length > 0);
  if (steps.length === 0) throw new Error(`None of these sections measures ${systems}.`);
  return steps;
}
