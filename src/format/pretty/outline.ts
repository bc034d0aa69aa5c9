/**
 * What a readable document says where: which blank nodes are written in place, which are lists, and in
 * what order the rest come. Turtle and JSON-LD are two spellings of one outline.
 */
import { GRAPH, OBJECT, PREDICATE, SUBJECT } from '../../ids/layout.ts';
import type { Pacer } from '../../pacer.ts';
import { iri } from '../../value/construct.ts';
import type { BlankValue } from '../../value/value.ts';
import { COMMON_PREFIXES } from '../abbreviate.ts';
import { sortPaced } from '../canonical/sort.ts';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../jsonld/vocabulary.ts';
import { type SortedQuads, STEP } from './sorted-quads.ts';

/** A node deeper than this gets a label. A level takes up to four of the 500 that a reader of JSON allows. */
const MAX_NESTING = 64;

const RDFS_LABEL = iri(`${COMMON_PREFIXES.rdfs}label`);
const OWL_ONTOLOGY = iri(`${COMMON_PREFIXES.owl}Ontology`);

/** How a term is written. */
export const FORM = {
  /** An IRI, a literal or a triple term. */
  ground: 0,
  /** A blank node that is described at the one place that refers to it. */
  nested: 1,
  /** A cell of a well-formed list, to which one place refers. */
  list: 2,
  /** A blank node to which nothing refers. */
  unmentioned: 3,
  labelled: 4,
} as const;

/** How much is written in place. Unless that is `all`, blank nodes keep their labels. */
export type Nesting = 'all' | 'lists' | 'none';

export interface Property {
  readonly predicate: number;
  readonly objects: Uint32Array;
}

/** The subjects of one graph that are not written in place, each as its first row. */
export interface Section {
  readonly graph: number;
  readonly subjects: Uint32Array;
}

const NO_ROW = -1;

export class Outline {
  readonly quads: SortedQuads;
  /** The terms of `rdf:type` and `rdf:nil`. */
  readonly type: number;
  readonly nil: number;
  readonly #first: number;
  readonly #rest: number;
  readonly #rdfsLabel: number;
  readonly #rows: Uint32Array;
  readonly #nesting: Nesting;
  readonly #pacer: Pacer;
  /** These four are by term, and are set for blank nodes only. */
  readonly #forms: Uint8Array;
  readonly #descriptions: Int32Array;
  readonly #mentions: Int32Array;
  readonly #labels: Uint32Array;
  #labelCount = 0;
  /** The object of each row, in the order of writing. */
  readonly #objects: Uint32Array;
  #subjects: Uint32Array = new Uint32Array(0);

  private constructor(quads: SortedQuads, nesting: Nesting, pacer: Pacer) {
    this.quads = quads;
    this.#rows = quads.rows;
    this.#nesting = nesting;
    this.#pacer = pacer;
    this.type = quads.termOf(RDF_TYPE);
    this.nil = quads.termOf(RDF_NIL);
    this.#first = quads.termOf(RDF_FIRST);
    this.#rest = quads.termOf(RDF_REST);
    this.#rdfsLabel = quads.termOf(RDFS_LABEL);
    this.#forms = new Uint8Array(quads.termCount + 1);
    this.#descriptions = new Int32Array(quads.termCount + 1).fill(NO_ROW);
    this.#mentions = new Int32Array(quads.termCount + 1).fill(NO_ROW);
    this.#labels = new Uint32Array(quads.termCount + 1);
    this.#objects = new Uint32Array(quads.rows.length / 4);
  }

  static async of(quads: SortedQuads, nesting: Nesting, pacer: Pacer): Promise<Outline> {
    const outline = new Outline(quads, nesting, pacer);
    await outline.#countMentions();
    if (nesting !== 'none') await outline.#findLists();
    if (nesting !== 'all') await outline.#labelAllButLists();
    const inPlace = await outline.#cutCyclesAndDepth();
    await outline.#sortObjects(inPlace);
    await outline.#sortSubjects();
    // The labels now settle the order of objects that differ in nothing else.
    if (outline.#labelCount > 0) await outline.#sortObjects(inPlace);
    return outline;
  }

  formOf(term: number): number {
    return this.#forms[term];
  }

  subjectAt(row: number): number {
    return this.#rows[row + SUBJECT];
  }

  /** The label of a blank node that needs one, without `_:`. */
  labelOf(term: number): string {
    if (this.#nesting !== 'all') return (this.quads.value(term) as BlankValue).value;
    this.#labels[term] ||= ++this.#labelCount;
    return `b${this.#labels[term]}`;
  }

  /** The default graph comes first. */
  *sections(): Generator<Section> {
    const subjects = this.#subjects;
    for (let from = 0, to = 0; from < subjects.length; from = to) {
      const graph = this.#rows[subjects[from] + GRAPH];
      while (to < subjects.length && this.#rows[subjects[to] + GRAPH] === graph) to++;
      yield { graph, subjects: subjects.subarray(from, to) };
    }
  }

  /** What is said of the subject whose first row this is: its types, its labels, and then the rest. */
  propertiesAt(start: number): Property[] {
    const [leading, others]: Property[][] = [[], []];
    const end = this.#endOf(start);
    for (let from = start, to = start; from < end; from = to) {
      const predicate = this.#rows[from + PREDICATE];
      while (to < end && this.#rows[to + PREDICATE] === predicate) to += 4;
      const property = { predicate, objects: this.#objects.subarray(from / 4, to / 4) };
      (predicate === this.type || predicate === this.#rdfsLabel ? leading : others).push(property);
    }
    return leading.concat(others);
  }

  propertiesOf(nested: number): Property[] {
    return this.propertiesAt(this.#descriptions[nested]);
  }

  /** The items of a list, which may be `nil`. */
  *itemsOf(list: number): Generator<number> {
    for (let cell = list; cell !== this.nil; cell = this.#rows[this.#descriptions[cell] + 4 + OBJECT])
      yield this.#rows[this.#descriptions[cell] + OBJECT];
  }

  /** Whether the row is about the same subject, in the same graph, as the one before it. */
  #continues(row: number): boolean {
    const rows = this.#rows;
    return rows[row + SUBJECT] === rows[row - 4 + SUBJECT] && rows[row + GRAPH] === rows[row - 4 + GRAPH];
  }

  #endOf(start: number): number {
    if (start === NO_ROW) return NO_ROW;
    let end = start + 4;
    while (end < this.#rows.length && this.#continues(end)) end += 4;
    return end;
  }

  #eachRow(visit: (row: number) => void): Promise<void> {
    return this.#pacer.inSteps(this.#rows.length, STEP, (from, to) => {
      for (let row = from; row < to; row += 4) visit(row);
    });
  }

  #eachTerm(visit: (term: number) => void): Promise<void> {
    return this.#pacer.inSteps(this.quads.termCount, STEP, (from, to) => {
      for (let term = from + 1; term <= to; term++) visit(term);
    });
  }

  #isInPlace(term: number): boolean {
    return this.#forms[term] === FORM.nested || this.#forms[term] === FORM.list;
  }

  #parentOf(term: number): number {
    return this.#rows[this.#mentions[term] + SUBJECT];
  }

  /** Whether the term is a cell of a list other than its first. */
  #isTail(term: number): boolean {
    const isRest =
      this.#forms[term] === FORM.list && this.#rows[this.#mentions[term] + PREDICATE] === this.#rest;
    return isRest && this.#forms[this.#parentOf(term)] === FORM.list;
  }

  /** A blank node can do without a label only if one graph has it, and at most one statement refers to it. */
  async #countMentions(): Promise<void> {
    const [rows, forms, descriptions, mentions] = [
      this.#rows,
      this.#forms,
      this.#descriptions,
      this.#mentions,
    ];
    await this.#eachTerm((term) => {
      if (this.quads.is('blank', term))
        forms[term] = this.quads.isQuoted(term) ? FORM.labelled : FORM.unmentioned;
    });
    await this.#eachRow((row) => {
      const [subject, graph] = [rows[row + SUBJECT], rows[row + GRAPH]];
      if (forms[graph] !== FORM.ground) forms[graph] = FORM.labelled;
      if (forms[subject] === FORM.ground || this.#continues(row)) return;
      if (descriptions[subject] !== NO_ROW) forms[subject] = FORM.labelled;
      descriptions[subject] = row;
    });
    await this.#eachRow((row) => {
      const object = rows[row + OBJECT];
      this.#objects[row / 4] = object;
      if (forms[object] === FORM.ground) return;
      const isHere =
        descriptions[object] === NO_ROW || rows[descriptions[object] + GRAPH] === rows[row + GRAPH];
      forms[object] = forms[object] === FORM.unmentioned && isHere ? FORM.nested : FORM.labelled;
      if (mentions[object] === NO_ROW) mentions[object] = row;
    });
  }

  /** Lists are found from their ends, so that a broken or circular one is none. */
  async #findLists(): Promise<void> {
    const rows = this.#rows;
    const isCellBefore = (cell: number, next: number): boolean => {
      const row = this.#descriptions[cell];
      return (
        this.#forms[cell] === FORM.nested &&
        rows[row + PREDICATE] === this.#first &&
        this.#endOf(row) === row + 8 &&
        rows[row + 4 + PREDICATE] === this.#rest &&
        rows[row + 4 + OBJECT] === next &&
        // After a triple term in a list, the parser of `n3` forgets which graph it is in.
        (rows[row + GRAPH] === 0 || !this.quads.is('triple', rows[row + OBJECT]))
      );
    };
    await this.#eachRow((row) => {
      if (rows[row + OBJECT] !== this.nil || rows[row + PREDICATE] !== this.#rest) return;
      for (let next = this.nil, cell = rows[row + SUBJECT]; isCellBefore(cell, next); ) {
        this.#forms[cell] = FORM.list;
        [next, cell] = [cell, this.#parentOf(cell)];
      }
    });
  }

  #labelAllButLists(): Promise<void> {
    return this.#eachTerm((term) => {
      if (this.#forms[term] !== FORM.ground && this.#forms[term] !== FORM.list)
        this.#forms[term] = FORM.labelled;
    });
  }

  /** Labels one node of each cycle, and those that lie too deep. Gives the others, each after its parent. */
  async #cutCyclesAndDepth(): Promise<Uint32Array> {
    const [UNKNOWN, CLIMBING] = [0, 0xff];
    const depths = new Uint8Array(this.#forms.length);
    const ordered = new Uint32Array(this.#forms.length);
    let count = 0;
    const isOpen = (term: number): boolean => this.#isInPlace(term) && depths[term] === UNKNOWN;

    const settle = (term: number): void => {
      let [top, end] = [term, count];
      for (; isOpen(top); top = this.#parentOf(top)) {
        depths[top] = CLIMBING;
        ordered[end++] = top;
      }
      const path = ordered.subarray(count, end);
      if (depths[top] === CLIMBING) {
        while (this.#isTail(top)) top = this.#parentOf(top);
        this.#forms[top] = FORM.labelled;
        for (const node of path) depths[node] = UNKNOWN;
        settle(term);
        return;
      }
      for (const node of path.reverse()) {
        depths[node] = depths[this.#parentOf(node)] + (this.#isTail(node) ? 0 : 1);
        if (depths[node] <= MAX_NESTING) ordered[count++] = node;
        else [this.#forms[node], depths[node]] = [FORM.labelled, 0];
      }
    };
    await this.#eachTerm((term) => {
      if (isOpen(term)) settle(term);
    });
    return ordered.subarray(0, count);
  }

  /** Blank nodes go by what is said of them, since their labels differ from one load to the next. */
  #compareTerms(a: number, b: number): number {
    const form = this.#forms[a];
    if (form !== this.#forms[b]) return form - this.#forms[b];
    if (form === FORM.ground) return a - b;
    if (form === FORM.labelled) return this.#labels[a] - this.#labels[b];
    if (form === FORM.nested) return this.#compareDescriptions(this.#descriptions[a], this.#descriptions[b]);
    const others = this.itemsOf(b);
    for (const item of this.itemsOf(a)) {
      const other = others.next();
      const order = other.done ? 1 : this.#compareTerms(item, other.value);
      if (order !== 0) return order;
    }
    return others.next().done ? 0 : -1;
  }

  #compareDescriptions(aStart: number, bStart: number): number {
    if (aStart === NO_ROW || bStart === NO_ROW) return aStart - bStart;
    for (let a = aStart, b = bStart; ; a += 4, b += 4) {
      const order =
        this.#rows[a + PREDICATE] - this.#rows[b + PREDICATE] ||
        this.#compareTerms(this.#objects[a / 4], this.#objects[b / 4]) ||
        Number(this.#continues(a + 4)) - Number(this.#continues(b + 4));
      if (order !== 0 || !this.#continues(a + 4)) return order;
    }
  }

  /** Inner nodes come first, as their order decides that of the nodes around them. */
  async #sortObjects(inPlace: Uint32Array): Promise<void> {
    const starts = new Uint32Array(this.#objects.length);
    let count = 0;
    await this.#pacer.inSteps(inPlace.length, STEP, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = this.#descriptions[inPlace[inPlace.length - 1 - at]];
        if (row !== NO_ROW) starts[count++] = row;
      }
    });
    count += await this.#findSubjects(starts.subarray(count));
    const compare = (a: number, b: number): number => this.#compareTerms(a, b);
    for (let at = 0; at < count; at++) {
      for (const { objects } of this.propertiesAt(starts[at])) {
        const hasTwoBlanks = objects.length > 1 && this.#forms[objects[objects.length - 2]] !== FORM.ground;
        if (hasTwoBlanks) objects.set(await sortPaced(objects, compare, this.#pacer));
      }
      if (at % 256 === 0) await this.#pacer.pause();
    }
  }

  /** Puts the first row of each subject that is not written in place into `starts`, and gives their number. */
  async #findSubjects(starts: Uint32Array): Promise<number> {
    let count = 0;
    await this.#eachRow((row) => {
      if (!this.#continues(row) && !this.#isInPlace(this.subjectAt(row))) starts[count++] = row;
    });
    return count;
  }

  /** In each graph: what describes an ontology, the other IRIs, and the blank nodes, which get their labels. */
  async #sortSubjects(): Promise<void> {
    const [rows, forms] = [this.#rows, this.#forms];
    const ontology = this.quads.termOf(OWL_ONTOLOGY);
    const isOntology = new Uint8Array(forms.length);
    await this.#eachRow((row) => {
      if (rows[row + OBJECT] === ontology && rows[row + PREDICATE] === this.type)
        isOntology[rows[row + SUBJECT]] = 1;
    });
    const compare = (a: number, b: number): number => {
      const [first, second] = [this.subjectAt(a), this.subjectAt(b)];
      const order =
        rows[a + GRAPH] - rows[b + GRAPH] ||
        isOntology[second] - isOntology[first] ||
        forms[first] - forms[second];
      if (order !== 0 || forms[first] === FORM.ground) return order || first - second;
      return this.#compareDescriptions(a, b) || this.#mentions[first] - this.#mentions[second];
    };
    const starts = new Uint32Array(this.#objects.length);
    const subjects = await sortPaced(starts.slice(0, await this.#findSubjects(starts)), compare, this.#pacer);
    await this.#pacer.inSteps(subjects.length, STEP, (from, to) => {
      for (const row of subjects.subarray(from, to))
        if (forms[this.subjectAt(row)] === FORM.labelled)
          this.#labels[this.subjectAt(row)] ||= ++this.#labelCount;
    });
    this.#subjects = subjects;
  }
}
