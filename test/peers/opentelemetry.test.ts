import { JsonLogsSerializer } from '@opentelemetry/otlp-transformer';
import { InMemoryLogRecordExporter, LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import { expect, test } from 'vitest';
import { decode, encode, entity, field } from '../../src/schema/index.ts';
import { ex } from '../support.ts';

const Upload = entity(ex('Upload'), {
  name: field.string(ex('name')),
  digest: field.bytes(ex('digest')),
  chunks: field.bytes(ex('chunks')).list(),
  size: field.int(ex('size')),
  seconds: field.float(ex('seconds')).list(),
  isPublic: field.bool(ex('isPublic')),
  origin: field.embed(ex('origin'), entity(null, { host: field.string(ex('host')) })),
});

const UPLOAD = {
  name: 'ø€𝄞',
  digest: new Uint8Array(Buffer.from('3MVDvBtP9PuCY9YwoZkmiBZrwIRbcRJAJMOpRNk34vw=', 'base64')),
  chunks: [new Uint8Array(), new TextEncoder().encode('printable')],
  size: -32,
  seconds: [0.25, 2, 1e21],
  isPublic: false,
  origin: { host: 'here' },
};

/** The body of a log record, as OpenTelemetry's exporters send it. */
async function bodyAsSent(body: typeof UPLOAD): Promise<object> {
  const exporter = new InMemoryLogRecordExporter();
  const provider = new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter })] });
  provider.getLogger('test').emit({ body });
  await provider.forceFlush();
  const request = JsonLogsSerializer.serializeRequest(exporter.getFinishedLogRecords());
  await provider.shutdown();
  return JSON.parse(new TextDecoder().decode(request)).resourceLogs[0].scopeLogs[0].logRecords[0].body;
}

test('we decode the AnyValue that OpenTelemetry writes for a log record with bytes', async () => {
  expect(decode(Upload, JSON.stringify(await bodyAsSent(UPLOAD)), 'otlp')).toStrictEqual(UPLOAD);
});

test('we write the AnyValue that OpenTelemetry does, but for the quotes that keep 64-bit integers whole', async () => {
  const upload = { ...UPLOAD, seconds: [0.25] };
  const ours = JSON.parse(encode(Upload, upload, 'otlp'), (key, value) =>
    key === 'intValue' ? Number(value) : value,
  );
  expect(ours).toEqual(await bodyAsSent(upload));
});
