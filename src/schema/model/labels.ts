/** Which of a node's labels a `text` field shows. */
import { describeInput } from '../../errors.ts';
import { compareValues, type LangValue, lang, type StringValue, string, type Value } from '../../index.ts';
import { misuse } from './misfit.ts';

const MAX_LANGUAGES = 32;

export type Label = StringValue | LangValue;

export const isLabel = (value: Value): value is Label => value.kind === 'string' || value.kind === 'lang';

const tagOf = (label: Label): string => (label.kind === 'lang' ? label.language : '');

const matches = (tag: string, range: string): boolean => tag === range || tag.startsWith(`${range}-`);

function checkedTag(input: unknown): string {
  try {
    return lang('', input as string).language;
  } catch {
    throw misuse(`Each of languages must be a tag, such as en or pt-BR, not ${describeInput(input)}.`);
  }
}

/** A reader's languages. Labels rank by the first range that matches their tag, then by tag, then by text. */
export class Languages {
  /** Each language, followed by its shorter forms. */
  readonly ranges: readonly string[];

  constructor(tags: unknown = []) {
    if (!Array.isArray(tags) || tags.length > MAX_LANGUAGES)
      throw misuse(`languages must be an array of up to ${MAX_LANGUAGES} tags, not ${describeInput(tags)}.`);
    const forms = Array.from(tags, checkedTag).flatMap((tag) =>
      tag.split('-').map((_, dropped, subtags) => subtags.slice(0, subtags.length - dropped).join('-')),
    );
    this.ranges = [...new Set(forms)];
  }

  /** The labels with the best tag, least first. If none of the values is a label, all of them. */
  shown(values: readonly Value[]): readonly Value[] {
    const labels = values.filter(isLabel);
    if (labels.length <= 1) return labels.length > 0 ? labels : values;
    const [best] = [...new Set(labels.map(tagOf))]
      .map((tag) => ({ tag, rank: this.#rankOf(tag) }))
      .sort((a, b) => a.rank - b.rank || (a.tag < b.tag ? -1 : 1));
    return labels.filter((label) => tagOf(label) === best.tag).sort(compareValues);
  }

  /** Whether a value is a label in the language that is written: the first, or without one no language. */
  isOwn(value: Value): value is Label {
    const [first] = this.ranges;
    return isLabel(value) && (first === undefined ? value.kind === 'string' : matches(tagOf(value), first));
  }

  /** A new label, with the tag of an own one that is stored, if there is one. */
  labelFor(text: string, like: Label | undefined): Label {
    if (like) return { ...like, value: text };
    return this.ranges.length > 0 ? lang(text, this.ranges[0]) : string(text);
  }

  #rankOf(tag: string): number {
    const rank = this.ranges.findIndex((range) => matches(tag, range));
    return rank < 0 ? this.ranges.length : rank;
  }
}

/** A label's key in a `langMap`: its tag with any direction, or `''`. */
export function keyInMap(label: Label): string {
  return label.kind === 'lang' && label.direction ? `${label.language}--${label.direction}` : tagOf(label);
}

export function labelInMap(key: string, text: string): Label {
  const [tag, direction, ...others] = key.split('--');
  if (key === '') return string(text);
  return others.length > 0 ? lang(text, key) : lang(text, tag, direction as LangValue['direction']);
}
