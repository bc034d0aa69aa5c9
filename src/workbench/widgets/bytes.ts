import { button, type Child, div, element, note, saveFile, span } from '../dom.ts';
import { byteLength, decode, hexDump, imageFormat, leadingHex } from '../terms/bytes.ts';
import { counted, formatSize } from '../units.ts';

const MAX_THUMBNAIL_BYTES = 200_000;
const SUMMARY_BYTES = 6;
const HEX_PAGE_BYTES = 4096;

const imageOf = (base64: string, format: string, className: string, alt: string): HTMLImageElement =>
  element('img', { class: className, alt, src: `data:image/${format};base64,${base64}` });

/** Bytes on one line: their size, and their format or first few. */
export function bytesSummary(base64: string): Child[] {
  const [format, size] = [imageFormat(base64), byteLength(base64)];
  const start = leadingHex(base64, SUMMARY_BYTES).join(' ') + (size > SUMMARY_BYTES ? ' …' : '');
  return [
    format !== undefined && size <= MAX_THUMBNAIL_BYTES && imageOf(base64, format, 'thumbnail', ''),
    span('text', formatSize(size), ' ', span('aside', format?.toUpperCase() ?? start)),
  ];
}

function preview(base64: string, format: string): HTMLElement {
  const name = format.toUpperCase();
  const image = imageOf(base64, format, 'preview', `Preview of the ${name}`);
  const caption = element('figcaption', { class: 'note' }, name);
  const figure = element('figure', {}, image, caption);
  image.addEventListener('load', () => {
    caption.append(`, ${image.naturalWidth} × ${image.naturalHeight} pixels`);
    image.classList.toggle('tiny', Math.max(image.naturalWidth, image.naturalHeight) < 96);
  });
  image.addEventListener('error', () =>
    figure.replaceWith(note(`The bytes begin like a ${name}, but are not one that can be shown.`)),
  );
  return figure;
}

/** Bytes in full: a preview if they are an image, a hex view by pages, and a download. */
export function bytesDetail(base64: string): Child[] {
  const [format, size] = [imageFormat(base64), byteLength(base64)];
  const hex = element('pre', { class: 'hex', tabindex: 0, role: 'region', 'aria-label': 'Hex view' });
  let shown = 0;
  const showMore = (): void => {
    hex.append(hexDump(base64, shown, shown + HEX_PAGE_BYTES));
    shown += HEX_PAGE_BYTES;
    more.hidden = shown >= size;
  };
  const more = button('Show more', showMore);
  showMore();
  const download = (): void =>
    saveFile(new Blob([decode(base64)], { type: 'application/octet-stream' }), `value.${format ?? 'bin'}`);
  return [
    format !== undefined && preview(base64, format),
    size > 0 && hex,
    div('actions', button('Download', download, { class: 'primary' }), more, note(counted(size, 'byte'))),
  ];
}
