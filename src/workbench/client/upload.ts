import { authorized } from './http.ts';

interface Upload {
  readonly file: File;
  readonly mediaType: string;
  /** The `graph` and `base` of the load. */
  readonly parameters: URLSearchParams;
  readonly onProgress: (sentBytes: number) => void;
  readonly signal: AbortSignal;
}

/** Unlike `fetch`, XMLHttpRequest reports how much of a body it has sent. */
function post(upload: Upload, credentials: Record<string, string>): Promise<Response> {
  const { file, mediaType, parameters, onProgress, signal } = upload;
  const headers = { ...credentials, Accept: 'application/json', 'Content-Type': mediaType };
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open('POST', `store?${parameters}`);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onload = () => resolve(new Response(request.responseText || null, { status: request.status }));
    request.onabort = () => reject(signal.reason);
    request.onerror = () =>
      reject(new Error('The upload broke off. The server may have stopped, or the file may have changed.'));
    signal.addEventListener('abort', () => request.abort());
    request.send(file);
  });
}

/** Loads a file into the store, all of it or none. */
export async function uploadFile(
  upload: Upload,
): Promise<{ added: number; deleted: number; skipped: number }> {
  return (await authorized((credentials) => post(upload, credentials))).json();
}
