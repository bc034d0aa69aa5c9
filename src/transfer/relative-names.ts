import { excerpt, printable } from '../errors.ts';
import { resolveIri } from '../value/iri.ts';

const MAX_REMEMBERED = 100_000;

/** Watches the relative IRIs of the files of one load, for what would surprise their owner. */
export class RelativeNames {
  /** The first file to use each. */
  readonly #users = new Map<string, string>();
  readonly #filesOnOwnBase = new Set<string>();
  #example = '';
  #clash: string | undefined;

  /** Notes one that has been resolved against the URL of its file. */
  onOwnBase(file: string, reference: string, fileUrl: string): void {
    this.#example ||= `<${excerpt(reference)}> became <${excerpt(resolveIri(reference, fileUrl), 200)}>`;
    this.#filesOnOwnBase.add(file);
  }

  /** Notes one that has been resolved against the base that all the files were given. */
  onSharedBase(file: string, reference: string): void {
    if (this.#clash) return;
    const other = this.#users.get(reference);
    if (other === undefined && this.#users.size < MAX_REMEMBERED) this.#users.set(reference, file);
    if (other === undefined || other === file) return;
    this.#clash =
      `${printable(other)} and ${printable(file)} both have the relative IRI <${excerpt(reference)}>, and with one base ` +
      'it names the same thing in both. To give each file its own, use --base-folder or the baseFolder option.';
  }

  /** The warning, if there is cause for one. */
  warning(): string | undefined {
    const [first, ...others] = this.#filesOnOwnBase;
    if (first === undefined) return this.#clash;
    const files =
      others.length === 0 ? '' : ` and ${others.length} more file${others.length === 1 ? '' : 's'}`;
    return (
      `${printable(first)}${files}: Relative IRIs have the file's own URL as their base, so ${this.#example}. ` +
      'For another, give --base or --base-folder, or the base or baseFolder option.'
    );
  }
}
