/** Light or dark: the system's choice, until the user makes one. */
import { recall, remember } from './saved.ts';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
let chosen = recall('theme');

const isDark = (): boolean => (chosen ? chosen === 'dark' : systemIsDark.matches);

/** Sends `themechange` to the window, for what is drawn without CSS. */
function applyTheme(): void {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  dispatchEvent(new Event('themechange'));
}

export function startTheme(): void {
  systemIsDark.addEventListener('change', applyTheme);
  applyTheme();
}

export function toggleTheme(): void {
  chosen = isDark() ? 'light' : 'dark';
  remember('theme', chosen);
  applyTheme();
}
