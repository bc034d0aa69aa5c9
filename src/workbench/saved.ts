/** What the browser keeps for this server. Storage may be full or forbidden, and the page works without. */

type Area = 'localStorage' | 'sessionStorage';

const keyOf = (name: string): string => `quadrat:${location.pathname}:${name}`;

export function recall(name: string, area: Area = 'localStorage'): string | undefined {
  try {
    return window[area].getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, text: string, area: Area = 'localStorage'): void {
  try {
    window[area].setItem(keyOf(name), text);
  } catch {
    // It then lasts only as long as the page.
  }
}
