/** The tests of SPARQL 1.0, 1.1 and 1.2: syntax, queries, updates and the formats of results. */
import { MF } from '../manifest.ts';
import type { Area } from '../runner.ts';
import { evaluatesQuery } from './query.ts';
import { acceptsSyntax, rejectsSyntax } from './syntax.ts';
import { evaluatesUpdate } from './update.ts';

export const sparql: Area = {
  manifests: [
    'sparql/sparql10/manifest.ttl',
    'sparql/sparql11/manifest-sparql11-query.ttl',
    'sparql/sparql11/manifest-sparql11-update.ttl',
    'sparql/sparql11/manifest-sparql11-results.ttl',
    'sparql/sparql11/manifest-sparql11-fed.ttl',
    'sparql/sparql12/manifest.ttl',
  ],
  runners: {
    [`${MF}PositiveSyntaxTest`]: acceptsSyntax,
    [`${MF}PositiveSyntaxTest11`]: acceptsSyntax,
    [`${MF}PositiveUpdateSyntaxTest`]: acceptsSyntax,
    [`${MF}PositiveUpdateSyntaxTest11`]: acceptsSyntax,
    [`${MF}NegativeSyntaxTest`]: rejectsSyntax,
    [`${MF}NegativeSyntaxTest11`]: rejectsSyntax,
    [`${MF}NegativeUpdateSyntaxTest`]: rejectsSyntax,
    [`${MF}NegativeUpdateSyntaxTest11`]: rejectsSyntax,
    [`${MF}QueryEvaluationTest`]: evaluatesQuery,
    [`${MF}CSVResultFormatTest`]: evaluatesQuery,
    [`${MF}UpdateEvaluationTest`]: evaluatesUpdate,
  },
};
