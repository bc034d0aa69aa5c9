import type { StoredBytes } from 'quadrat';

/** The bytes that a `Range` header asks for, up to but without `end`. Several ranges, like none, mean all. */
function rangeIn(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(size - Number(last), 0), end: size } : undefined;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}

/** Only the chunks of the range are read. */
export function download(request: Request, name: string, { size, hash, stream }: StoredBytes): Response {
  const tag = `"${Buffer.from(hash).toString('hex')}"`;
  const isCurrent = (request.headers.get('If-Range') ?? tag) === tag;
  const range = isCurrent ? rangeIn(request.headers.get('Range') ?? undefined, size) : undefined;
  if (range && range.start >= range.end)
    return new Response(null, { status: 416, headers: { 'Content-Range': `bytes */${size}` } });
  const { start, end } = range ?? { start: 0, end: size };
  const headers = {
    'Accept-Ranges': 'bytes',
    'Content-Disposition': `attachment; filename*=UTF-8''${encodeURIComponent(name).replace(/['()*]/g, '_')}`,
    'Content-Length': String(end - start),
    'Content-Type': 'application/octet-stream',
    ETag: tag,
    ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
  };
  return new Response(stream({ start, end }), { status: range ? 206 : 200, headers });
}
