/** The options that give a pattern of quads. */
import type { Command } from 'commander';
import type { Quad } from '../index.ts';
import { parseGraph, parseIri, parseResource, parseTerm } from './arguments.ts';

export function addPatternOptions(command: Command): Command {
  return command
    .option('--subject <term>', 'only quads with this subject', parseResource)
    .option('--predicate <iri>', 'only quads with this predicate', parseIri)
    .option('--object <term>', 'only quads with this object, spelled exactly so', parseTerm)
    .option('--graph <graph>', 'only this graph: its name, or the word default', parseGraph);
}

export function patternIn({ subject, predicate, object, graph }: Partial<Quad>): Partial<Quad> {
  return Object.fromEntries(Object.entries({ subject, predicate, object, graph }).filter(([, term]) => term));
}
