import pg from 'pg';

/**
 * Whether a pooler such as PgBouncer stands before Postgres. It may give each transaction another session, so nothing
 * can be tied to one. It shows by the process id that it makes up for the connection.
 */
export async function isPooled(options: pg.ClientConfig): Promise<boolean> {
  const client = new pg.Client(options).on('error', () => undefined);
  try {
    await client.connect();
    const { rows } = await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
    return rows[0].pid !== Reflect.get(client, 'processID');
  } finally {
    await client.end();
  }
}
