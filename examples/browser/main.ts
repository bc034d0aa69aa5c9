/** Saves files as objects in IndexedDB, and lists them through SPARQL. Run it with `npx vite examples/browser`. */
import { open, type Row, type Store } from 'quadrat';
import { collection, entity, field } from 'quadrat/schema';
import { namespace } from 'quadrat/vocab';

const ex = namespace('https://files.example/');

const KeptFile = entity(ex('File'), {
  name: field.string(ex('name')),
  contents: field.bytes(ex('contents')),
});

const FILES = `
  PREFIX ex: <https://files.example/>
  SELECT ?name ?contents { ?file a ex:File ; ex:name ?name ; ex:contents ?contents } ORDER BY ?name`;

const input = document.querySelector('input') as HTMLInputElement;
const status = document.querySelector('[role=status]') as HTMLElement;
const list = document.querySelector('ul') as HTMLElement;

function itemOf({ name, contents }: Row): HTMLElement {
  if (name?.kind !== 'string' || contents?.kind !== 'bytes') throw new Error('This row is not a file.');
  const link = document.createElement('a');
  link.textContent = name.value;
  link.download = name.value;
  link.href = URL.createObjectURL(new Blob([contents.value.slice()], { type: 'application/octet-stream' }));
  const item = document.createElement('li');
  item.append(link, `, ${contents.value.length} bytes`);
  return item;
}

async function show(store: Store): Promise<void> {
  const rows = await store.select(FILES).toArray();
  for (const link of list.querySelectorAll('a')) URL.revokeObjectURL(link.href);
  list.replaceChildren(...rows.map(itemOf));
  status.textContent = `Files kept: ${rows.length}`;
}

async function save(store: Store, files: readonly File[]): Promise<void> {
  const objects = await Promise.all(
    files.map(async (file) => ({ name: file.name, contents: new Uint8Array(await file.arrayBuffer()) })),
  );
  await collection(store, KeptFile).save(objects);
  await show(store);
}

/** A second tab and a full quota both end here. */
function report(error: Error): void {
  status.textContent = error.message;
}

async function start(): Promise<void> {
  const store = await open('files');
  await show(store);
  input.addEventListener('change', () => {
    save(store, [...(input.files ?? [])]).catch(report);
    input.value = '';
  });
  input.disabled = false;
}

start().catch(report);
