/** Builds elements. A string is always a text node or an attribute's value, never markup. */

export type Child = Node | string | false | undefined;

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const present = (children: readonly Child[]): (Node | string)[] =>
  children.filter((child) => child !== false && child !== undefined);

/** An attribute that is `false` or `undefined` is left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== false && value !== undefined) made.setAttribute(name, value === true ? '' : String(value));
  made.append(...present(children));
  return made;
}

export const div = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { class: className }, ...children);

export const span = (className: string, ...children: Child[]): HTMLSpanElement =>
  element('span', { class: className }, ...children);

export const note = (...children: Child[]): HTMLElement => element('p', { class: 'note' }, ...children);

export function button(label: Child, onClick: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, label);
  made.addEventListener('click', () => onClick());
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...present(children));
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const failureView = (error: unknown): HTMLElement =>
  element('p', { class: 'failure', role: 'alert' }, messageOf(error));

/** An element that says that it is waiting, and then holds the content or the failure. */
export function awaiting(content: Promise<Child | Child[]>, className = ''): HTMLElement {
  const holder = div(className, element('p', { class: 'note waiting' }, 'Loading…'));
  content.then(
    (children) => fill(holder, ...[children].flat()),
    (error) => fill(holder, failureView(error)),
  );
  return holder;
}

export function saveFile(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Shows a modal dialog, which is removed when it closes. */
export function openDialog(title: string, ...children: Child[]): HTMLDialogElement {
  const close = button('Close', () => dialog.close());
  const header = element('header', {}, element('h2', {}, title), close);
  const dialog = element('dialog', { 'aria-label': title, closedby: 'any' }, header, ...children);
  dialog.addEventListener('close', () => dialog.remove());
  dialog.addEventListener('click', ({ target }) => {
    if (target instanceof Element && target.closest('a')) dialog.close();
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A button that copies text. The clipboard is closed to a page on plain HTTP, unless it is on loopback. */
export function copyButton(label: string, text: () => string): HTMLButtonElement {
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      made.textContent = 'Copied';
    } catch {
      made.textContent = 'Select it to copy';
    }
    setTimeout(() => fill(made, label), 2000);
  };
  const made = button(label, copy, { 'aria-live': 'polite' });
  return made;
}
