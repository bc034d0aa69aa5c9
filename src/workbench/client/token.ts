/** The server's token. It lasts as long as the tab, and travels only in a header. */
import { element, failureView, note, openDialog } from '../dom.ts';
import { recall, remember } from '../saved.ts';

let token = recall('token', 'sessionStorage');
let question: Promise<boolean> | undefined;

export function authorization(): Record<string, string> {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

function ask(): Promise<boolean> {
  const input = element('input', {
    type: 'password',
    required: true,
    autofocus: true,
    autocomplete: 'off',
    pattern: '[ -~]+',
    title: 'Printable ASCII characters',
  });
  const form = element(
    'form',
    { class: 'fields' },
    element('label', {}, 'Token', input),
    element('button', { class: 'primary' }, 'Continue'),
  );
  const dialog = openDialog(
    'This server needs a token',
    token ? failureView('The server refused that token.') : note('It is kept until this tab closes.'),
    form,
  );
  dialog.classList.add('small');
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(false));
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      token = input.value.trim();
      remember('token', token, 'sessionStorage');
      resolve(true);
      dialog.close();
    });
  });
}

/** Resolves to whether the user gave a token. Requests that are refused together share one question. */
export function askForToken(): Promise<boolean> {
  question ??= ask().finally(() => {
    question = undefined;
  });
  return question;
}
