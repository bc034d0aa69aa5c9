import { button, div, element } from '../dom.ts';

/** Makes a tab's content when it is first chosen. */
export type Tabs = Readonly<Record<string, () => HTMLElement>>;

/** Tabs that the arrow keys move between. `preferred` opens first if it is among them. */
export function tabsView(
  tabs: Tabs,
  preferred: string,
  onChoose?: (name: string) => void,
): { list: HTMLElement; panels: HTMLElement } {
  const names = Object.keys(tabs);
  const made = new Map<string, HTMLElement>();
  const panels = div('panels');

  const open = (name: string): void => {
    if (!made.has(name)) {
      const panel = element('div', { role: 'tabpanel', 'aria-label': name }, tabs[name]());
      made.set(name, panel);
      panels.append(panel);
    }
    for (const [each, panel] of made) panel.hidden = each !== name;
    for (const [at, tab] of buttons.entries()) {
      tab.ariaSelected = String(names[at] === name);
      tab.tabIndex = names[at] === name ? 0 : -1;
    }
  };
  const choose = (name: string): void => {
    open(name);
    onChoose?.(name);
  };
  const buttons = names.map((name) => button(name, () => choose(name), { class: 'tab', role: 'tab' }));

  const list = element('div', { role: 'tablist', 'aria-label': 'Show as' }, ...buttons);
  list.addEventListener('keydown', ({ key }) => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const current = buttons.findIndex((tab) => tab.tabIndex === 0);
    const next = (current + (key === 'ArrowLeft' ? names.length - 1 : 1)) % names.length;
    buttons[next].focus();
    choose(names[next]);
  });
  open(names.includes(preferred) ? preferred : names[0]);
  return { list, panels };
}
