/** The tables of a store. Here and beside, the SQL keeps to what CockroachDB and YugabyteDB document too. */
import pg from 'pg';
import { QuadratError } from '../../errors.ts';
import { type Connections, type Query, sleep } from './connections.ts';
import { sqlStateOf } from './faults.ts';

/** Quoted names, ready for a statement. */
export interface Tables {
  /** A `value` of NULL is a deleted key whose row has yet to go. */
  readonly records: string;
  /** One row: who may write, until when, and who is next. */
  readonly turn: string;
  /** How far each writer that lost its turn had come. */
  readonly receipts: string;
  /** The schema, if it was made for these tables by this opening. */
  readonly ownSchema?: string | undefined;
}

export const MISSING = /^(?:42P01|3F000)$/;

/** `IF NOT EXISTS` can still fail when two processes create the same thing at once. */
const CREATED_BY_ANOTHER = /^(?:23505|42P06|42P07|42710|40001)$/;
const NOT_ALLOWED = '42501';
const MAX_ATTEMPTS = 10;

async function exist(query: Query, { turn }: Tables): Promise<boolean> {
  try {
    return (await query(`SELECT 1 FROM ${turn}`)).length > 0;
  } catch (error) {
    if (MISSING.test(sqlStateOf(error) ?? '')) return false;
    throw error;
  }
}

/** The row of `turn` comes last, so it shows that all is there. */
async function create(query: Query, schema: string, tables: Tables): Promise<Tables> {
  const { records, turn, receipts } = tables;
  // Creating a schema takes a privilege even if it exists.
  const schemas = await query('SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = $1', [schema]);
  const ownSchema = schemas.length === 0 ? pg.escapeIdentifier(schema) : undefined;
  if (ownSchema) await query(`CREATE SCHEMA IF NOT EXISTS ${ownSchema}`);
  await query(`CREATE TABLE IF NOT EXISTS ${records} (key BYTEA PRIMARY KEY, value BYTEA)`);
  await query(`CREATE TABLE IF NOT EXISTS ${receipts} (epoch INT8 PRIMARY KEY, writes INT8 NOT NULL)`);
  await query(`CREATE TABLE IF NOT EXISTS ${turn} (
    id INT8 PRIMARY KEY, epoch INT8 NOT NULL, writes INT8 NOT NULL, holder TEXT, held_until TIMESTAMPTZ,
    waiter TEXT, waiting_since TIMESTAMPTZ, waiting_until TIMESTAMPTZ)`);
  await query(`INSERT INTO ${turn} (id, epoch, writes) VALUES (1, 0, 0) ON CONFLICT (id) DO NOTHING`);
  return { ...tables, ownSchema };
}

/** Finds the tables, or makes them. */
export async function openTables(
  connections: Connections,
  schema: string,
  mayCreate: boolean,
): Promise<Tables> {
  const [records, turn, receipts] = ['records', 'turn', 'receipts'].map(
    (name) => `${pg.escapeIdentifier(schema)}.quadrat_${name}`,
  );
  const query = connections.once();
  let tables: Tables = { records, turn, receipts };
  for (let attempt = 1; !(await exist(query, tables)); attempt++) {
    if (!mayCreate) throw new QuadratError('NOT_FOUND', `There is no store at ${connections.location}.`);
    try {
      tables = await create(query, schema, tables);
    } catch (error) {
      if (sqlStateOf(error) === NOT_ALLOWED) {
        const advice =
          'Have a schema made in which this role may create tables, and name it with schema=NAME in the URL.';
        throw new QuadratError('IO', `${connections.failure(error, 'create').message} ${advice}`);
      }
      if (attempt >= MAX_ATTEMPTS || !CREATED_BY_ANOTHER.test(sqlStateOf(error) ?? '')) throw error;
      await sleep(10 * attempt);
    }
  }
  return tables;
}

/** A schema into which someone has since put anything else stays. */
export async function dropTables(query: Query, tables: Tables): Promise<void> {
  const { records, turn, receipts, ownSchema } = tables;
  await query(`DROP TABLE IF EXISTS ${turn}, ${receipts}, ${records}`);
  if (ownSchema) await query(`DROP SCHEMA ${ownSchema} RESTRICT`).catch(() => {});
}
