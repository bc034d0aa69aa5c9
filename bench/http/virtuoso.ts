// Debian's Virtuoso, as a private server in a folder of its own.
import { type ChildProcess, execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const HOST = '127.0.0.1';

/** Virtuoso has no unnamed graph, so the data's default graph goes here. */
const DEFAULT_GRAPH = 'urn:bench:default';

/** Undefined unless both the server and its SQL client are installed. */
export function virtuosoVersion(): string | undefined {
  const [server, client] = ['virtuoso-t', 'isql-vt'].map((name) =>
    spawnSync(name, ['-?'], { encoding: 'utf8' }),
  );
  if (server.error || client.error) return undefined;
  return /Version ([\d.]+)/.exec(server.stdout + server.stderr)?.[1] ?? 'unknown version';
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * The values of the stock virtuoso.ini, but with the buffers that it advises for 4 GB, the threads that
 * OpenLink advises for these cores, and no limit on rows or time.
 */
function configuration(sqlPort: number, httpPort: number, dataFolder: string): string {
  const cores = availableParallelism();
  return `[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
FileExtend = 200
MaxCheckpointRemap = 2000
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx

[Parameters]
ServerPort = ${HOST}:${sqlPort}
DisableUnixSocket = 1
CaseMode = 2
DirsAllowed = ., ${dataFolder}
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
IndexTreeMaps = 64
MaxMemPoolSize = 200000000
MaxQueryMem = 2G
VectorSize = 1000
MaxVectorSize = 1000000
AdjustVectorSize = 0
ThreadsPerQuery = ${cores}
AsyncQueueMaxThreads = ${Math.ceil(1.5 * cores)}

[HTTPServer]
ServerPort = ${HOST}:${httpPort}
ServerRoot = .
ServerThreads = 10
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 10
HTTPThreadSize = 280000
Charset = UTF-8

[SPARQL]
ResultSetMaxRows = 1000000000
`;
}

function online(child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = '';
    child.once('error', reject);
    child.once('close', () =>
      reject(new Error(`Virtuoso did not start: ${log.trim().split('\n').slice(-3).join(' ')}`)),
    );
    child.stderr?.on('data', (chunk) => {
      log += chunk;
      if (/\d Server online at/.test(log)) resolve();
    });
  });
}

export class Virtuoso {
  readonly #sqlPort: number;
  readonly #httpPort: number;
  readonly #data: string;

  private constructor(sqlPort: number, httpPort: number, data: string) {
    this.#sqlPort = sqlPort;
    this.#httpPort = httpPort;
    this.#data = data;
  }

  /** Runs a server on the database in the folder, which it creates if need be, for as long as `use` takes. */
  static async run<T>(folder: string, data: string, use: (server: Virtuoso) => Promise<T>): Promise<T> {
    const [sqlPort, httpPort] = await freePorts(2);
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, 'virtuoso.ini'), configuration(sqlPort, httpPort, dirname(data)));
    const child = spawn('virtuoso-t', ['+foreground', '+configfile', 'virtuoso.ini'], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    // A load ends with a checkpoint, so there is never anything to save.
    const kill = (): boolean => child.kill('SIGKILL');
    process.prependOnceListener('exit', kill);
    try {
      await online(child);
      return await use(new Virtuoso(sqlPort, httpPort, data));
    } finally {
      if (kill()) await once(child, 'exit');
      process.off('exit', kill);
    }
  }

  /** Loads the data with the bulk loader, and makes it durable. */
  async load(): Promise<void> {
    const file = this.#data.replaceAll("'", "''");
    const output = await this.#sql(
      `ld_add('${file}', '${DEFAULT_GRAPH}'); rdf_loader_run(); checkpoint; ` +
        "SELECT concat('Refused', ': ', ll_error) FROM DB.DBA.load_list WHERE ll_error IS NOT NULL;",
    );
    const refusal = /^Refused: .*/m.exec(output);
    if (refusal) throw new Error(refusal[0]);
  }

  /** Here the default graph is the union of all, Virtuoso's own included, which spares it some checks. */
  get unionEndpoint(): string {
    return `http://${HOST}:${this.#httpPort}/sparql`;
  }

  /** With the dataset spelled out. */
  endpoint(namedGraphs: readonly string[]): string {
    const dataset = new URLSearchParams({ 'default-graph-uri': DEFAULT_GRAPH });
    // Given no named graph, it would take every graph for one.
    const graphs = namedGraphs.length > 0 ? namedGraphs : ['urn:bench:empty'];
    for (const graph of graphs) dataset.append('named-graph-uri', graph);
    return `${this.unionEndpoint}?${dataset}`;
  }

  async #sql(statements: string): Promise<string> {
    // Every new database has this account.
    const args = [`${HOST}:${this.#sqlPort}`, 'dba', 'dba', `EXEC=${statements}`];
    const { stdout, stderr } = await promisify(execFile)('isql-vt', args);
    const error = /^\*\*\* Error.*/m.exec(stdout + stderr);
    if (error) throw new Error(error[0]);
    return stdout;
  }
}
