/** The workbench: a page that reaches its store over HTTP alone. */
import { refreshInfo } from './client/info.ts';
import { button, div, element, failureView, fill } from './dom.ts';
import { currentRoute, queryIn } from './links.ts';
import { parseTerm } from './terms/parse.ts';
import { startTheme } from './theme.ts';
import { headerView } from './views/header.ts';
import { LoadView } from './views/load.ts';
import { nodeView } from './views/node.ts';
import { overviewView } from './views/overview.ts';
import { QueryView } from './views/query.ts';

const { header, markCurrent } = headerView();
const main = element('main', { tabindex: -1 });
const queryView = new QueryView();
const loadView = new LoadView();
let visit = new AbortController();

function viewOf(view: string, parameters: URLSearchParams): HTMLElement {
  if (view === 'overview') return overviewView(visit.signal);
  if (view === 'load') return loadView.element;
  if (view === 'node') return nodeView(parseTerm(parameters.get('term') ?? ''), visit.signal);
  const linked = queryIn(parameters);
  if (linked) {
    // Coming back to this entry of the browser's history must not undo later edits.
    history.replaceState(null, '', '#/query');
    queryView.open(linked);
  }
  return queryView.element;
}

function route(): void {
  const { view, parameters } = currentRoute();
  visit.abort();
  visit = new AbortController();
  markCurrent(view || 'query');
  try {
    fill(main, viewOf(view, parameters));
  } catch (error) {
    fill(main, div('page', failureView(error)));
  }
  document.title = `${main.querySelector('h1')?.textContent ?? 'Query'} · Quadrat`;
  main.scrollTop = 0;
  main.focus();
}

function acceptDrops(): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      // The editor would otherwise take the file's text.
      event.stopPropagation();
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      if (type !== 'drop') return;
      location.hash = '/load';
      loadView.load([...event.dataTransfer.files]);
    };
    addEventListener(type, listener, { capture: true });
  }
}

async function connect(): Promise<void> {
  try {
    await refreshInfo();
  } catch (error) {
    fill(main, div('page', failureView(error), div('actions', button('Try again', connect))));
    return;
  }
  addEventListener('hashchange', route);
  acceptDrops();
  route();
}

startTheme();
fill(document.body, header, main);
await connect();
