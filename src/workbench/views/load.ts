/** Loads files, one after another. */
import { currentInfo, refreshInfo } from '../client/info.ts';
import { uploadFile } from '../client/upload.ts';
import { button, div, element, failureView, fill, note, span } from '../dom.ts';
import { counted, formatDuration, formatSize } from '../units.ts';
import { visibleText } from '../widgets/text.ts';

const FORMATS = [
  { name: 'N-Quads', mediaType: 'application/n-quads', ending: /\.(?:nq|nquads)$/i },
  { name: 'N-Triples', mediaType: 'application/n-triples', ending: /\.(?:nt|ntriples)$/i },
  { name: 'Turtle', mediaType: 'text/turtle', ending: /\.(?:ttl|turtle|n3)$/i },
  { name: 'TriG', mediaType: 'application/trig', ending: /\.trig$/i },
  { name: 'JSON-LD', mediaType: 'application/ld+json', ending: /\.jsonld$/i },
  // Its endings, .owl above all, are given to every other format too.
  { name: 'RDF/XML', mediaType: 'application/rdf+xml' },
  { name: 'RDF Patch', mediaType: 'application/rdf-patch', ending: /\.rdfp$/i },
  { name: 'HTML', mediaType: 'text/html', ending: /\.x?html?$/i },
  { name: 'CSV', mediaType: 'text/csv', ending: /\.csv$/i },
  { name: 'TSV', mediaType: 'text/tab-separated-values', ending: /\.tsv$/i },
];

const CANCELLED = 'Cancelled. Nothing of the file is loaded, unless the server had already finished.';

/** Where the name does not tell, the server goes by the content. */
function mediaTypeOf({ name }: File): string {
  const format = FORMATS.find(({ ending }) => ending?.test(name.replace(/\.gz$/i, '')));
  return format?.mediaType ?? 'application/octet-stream';
}

export class LoadView {
  readonly element: HTMLElement;
  readonly #graph = element('input', { placeholder: 'The default graph', spellcheck: 'false' });
  readonly #base = element('input', { placeholder: 'For relative IRIs', spellcheck: 'false' });
  readonly #format = element(
    'select',
    {},
    element('option', { value: '' }, 'By name or content'),
    ...FORMATS.map(({ name, mediaType }) => element('option', { value: mediaType }, name)),
  );
  readonly #uploads = element('ul', { class: 'uploads', 'aria-label': 'Files' });
  #queue = Promise.resolve();

  constructor() {
    const picker = element('input', { type: 'file', multiple: true, hidden: true });
    picker.addEventListener('change', () => {
      this.load([...(picker.files ?? [])]);
      picker.value = '';
    });
    const settings = div(
      'fields',
      element('label', {}, 'Into graph', this.#graph),
      element('label', {}, 'Base IRI', this.#base),
      element('label', {}, 'Format', this.#format),
    );
    const target = div(
      'drop-target',
      element('strong', {}, 'Drop files anywhere on the page'),
      note(
        `${FORMATS.map(({ name }) => name).join(', ')}; plain or gzipped. Each loads whole or not at all.`,
      ),
      button('Choose files', () => picker.click(), { class: 'primary' }),
      picker,
    );
    this.element = div('page narrow', element('h1', {}, 'Load'), settings, target, this.#uploads);
  }

  /** Loads the files with the settings as they are now. */
  load(files: readonly File[]): void {
    for (const file of files) {
      const item = element('li', { class: 'card upload' });
      this.#uploads.prepend(item);
      this.#enqueue(file, item);
    }
  }

  #enqueue(file: File, item: HTMLElement): void {
    const settings = Object.entries({ graph: this.#graph.value.trim(), base: this.#base.value.trim() });
    const parameters = new URLSearchParams(settings.filter(([, value]) => value !== ''));
    const chosenType = this.#format.value;
    const controller = new AbortController();
    const { signal } = controller;
    const name = element('strong', { class: 'file-name' }, visibleText(file.name));
    const heading = div('actions', name, note(formatSize(file.size)), span('spacer'));
    const cancel = button('Cancel', () => controller.abort(new Error(CANCELLED)));
    const bar = element('progress', { max: file.size, value: 0, 'aria-label': 'Sent' });
    const status = element('div', { role: 'status' }, note('Waiting…'));
    heading.append(cancel);
    fill(item, heading, bar, status);

    const onProgress = (sent: number): void => {
      if (sent < file.size) bar.value = sent;
      else bar.removeAttribute('value');
      fill(status, note(sent < file.size ? `Sent ${formatSize(sent)}` : 'Sent. The server is loading it…'));
    };
    this.#queue = this.#queue.then(async () => {
      const started = performance.now();
      try {
        if ((await currentInfo()).readOnly) throw new Error('This server is read-only.');
        const mediaType = chosenType || mediaTypeOf(file);
        const { added, deleted } = await uploadFile({ file, mediaType, parameters, onProgress, signal });
        const deletion = deleted > 0 ? ` and deleted ${counted(deleted, 'quad')}` : '';
        const outcome = `Added ${counted(added, 'quad')}${deletion} in ${formatDuration(performance.now() - started)}. `;
        fill(status, outcome, element('a', { href: '#/overview' }, 'See the overview'));
        cancel.remove();
      } catch (error) {
        fill(status, failureView(error));
        cancel.replaceWith(button('Try again', () => this.#enqueue(file, item)));
      }
      bar.remove();
      refreshInfo().catch(() => {});
    });
  }
}
