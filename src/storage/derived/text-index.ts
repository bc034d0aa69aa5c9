/** The derived index of words. `docs/format.md` describes its four trees. */
import type { TextDefinition } from '../../search/request.ts';
import { STEMMERS } from '../../search/text/stemmers.ts';
import { objectIndex } from './object-index.ts';
import { TextRows } from './text-rows.ts';

/** The places of the trees. */
export const TREE = { stems: 0, starts: 1, texts: 2, unsettled: 3 } as const;

/** What decides the runtime's tables of Unicode and its dictionaries. A browser tells no more than its own version. */
function runtimeName(): string {
  const { icu, unicode } = globalThis.process?.versions ?? {};
  return icu ? `ICU ${icu}, Unicode ${unicode}` : (globalThis.navigator?.userAgent ?? 'unknown');
}

const TOOLS = { stemmers: STEMMERS, runtime: runtimeName() };

export const TEXT_INDEX = objectIndex(
  {
    codeVersion: 1,
    tools: {
      current: TOOLS,
      wouldAgree: ({ tools, trees }) =>
        tools?.stemmers === TOOLS.stemmers &&
        (tools.runtime === TOOLS.runtime || trees[TREE.unsettled].count === 0),
    },
    shapesOf: () => [
      { width: 4, idColumns: [2] },
      { width: 4, idColumns: [2] },
      { width: 2, idColumns: [1] },
      { width: 1, idColumns: [0] },
    ],
  },
  ({ definition }, objects, pacer) => new TextRows(definition as TextDefinition, objects, pacer),
);
