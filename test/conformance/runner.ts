import type { TestCase } from './manifest.ts';

/** Keeps a titled text, such as a query or its answer, for the verbose report of a failure. */
export type Note = (title: string, text: string) => void;

/** Resolves if the test passes, and throws the reason if it does not. */
export type Runner = (test: TestCase, note: Note) => Promise<void>;

/** One part of the W3C tests, and how to run it. */
export interface Area {
  /** The usual name of the suite's folder, if it is published apart from w3c/rdf-tests. Its tests' ids begin so. */
  readonly suite?: string;
  /** Paths within that folder, or else within a checkout of w3c/rdf-tests. */
  readonly manifests: readonly string[];
  /** By the IRI of a test's type. */
  readonly runners: Readonly<Record<string, Runner>>;
}
