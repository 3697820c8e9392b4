import { randomBytes } from 'node:crypto';
import type { DataSource } from 'typeorm';
import { type DriverKey, formatTime } from '#domain';
import { hashOf, newSecret } from './tokens.js';

export const DRIVER_KEY_PREFIX = 'lfd_';

/** The vehicle that a valid key is for. */
export interface Driver {
  keyId: string;
  operation: string;
  fleet: string;
  vehicle: string;
  /** The operation's time when the key was made. */
  since: number;
}

type KeyRow = Pick<DriverKey, 'id' | 'fleet' | 'vehicle' | 'state'> & {
  operation_id: string;
  operation_time: Date;
  created_by: string | null;
  created_at: Date;
  expires_at: Date;
  revoked_at: Date | null;
  last_used_at: Date | null;
  last_refusal: DriverKey['lastRefusal'];
};

const COLUMNS = `*, CASE WHEN revoked_at IS NOT NULL THEN 'revoked' WHEN expires_at <= now() THEN 'expired'
  ELSE 'valid' END AS state`;

const keyOf = (row: KeyRow): DriverKey => ({
  id: row.id,
  fleet: row.fleet,
  vehicle: row.vehicle,
  state: row.state,
  createdBy: row.created_by,
  createdAt: formatTime(row.created_at.getTime()),
  expiresAt: formatTime(row.expires_at.getTime()),
  revokedAt: row.revoked_at && formatTime(row.revoked_at.getTime()),
  lastUsedAt: row.last_used_at && formatTime(row.last_used_at.getTime()),
  lastRefusal: row.last_refusal,
});

/** The keys to the driver's page. Only their hashes are stored. */
export class DriverKeys {
  constructor(private readonly database: DataSource) {}

  /** The vehicle's other keys stay valid, so that a reprinted sheet locks nobody out. */
  async create(driver: Omit<Driver, 'keyId'>, days: number, createdBy?: string): Promise<DriverKey & { key: string }> {
    const { operation, fleet, vehicle, since } = driver;
    await this.database.query(
      `DELETE FROM driver_keys WHERE operation_id = $1 AND least(expires_at, revoked_at) < now() - interval '7 days'`,
      [operation],
    );
    const key = newSecret(DRIVER_KEY_PREFIX);
    const [row] = await this.change(
      `INSERT INTO driver_keys (id, hash, operation_id, fleet, vehicle, operation_time, created_by, expires_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, now() + $8 * interval '24 hours')`,
      [randomBytes(6).toString('hex'), hashOf(key), operation, fleet, vehicle, new Date(since), createdBy, days],
    );
    return { ...keyOf(row), key };
  }

  async list(operation: string): Promise<DriverKey[]> {
    const sql = `SELECT ${COLUMNS} FROM driver_keys WHERE operation_id = $1 ORDER BY created_at`;
    return (await this.database.query<KeyRow[]>(sql, [operation])).map(keyOf);
  }

  /** Undefined if the operation has no such key. */
  async revoke(operation: string, id: string): Promise<DriverKey | undefined> {
    if (!/^[\da-f]+$/.test(id)) return undefined;
    const sql = 'UPDATE driver_keys SET revoked_at = coalesce(revoked_at, now()) WHERE operation_id = $1 AND id = $2';
    return (await this.change(sql, [operation, id])).map(keyOf).at(0);
  }

  /** Undefined unless the key is valid. */
  async use(key: string): Promise<Driver | undefined> {
    const [row] = await this.database.query<(KeyRow | undefined)[]>(
      `WITH valid AS (SELECT * FROM driver_keys WHERE hash = $1 AND revoked_at IS NULL AND expires_at > now()),
       noted AS (UPDATE driver_keys SET last_used_at = now() WHERE id IN
         (SELECT id FROM valid WHERE last_used_at IS NULL OR last_used_at < now() - interval '1 minute'))
       TABLE valid`,
      [hashOf(key)],
    );
    if (!row) return undefined;
    const { id, operation_id, fleet, vehicle, operation_time } = row;
    return { keyId: id, operation: operation_id, fleet, vehicle, since: operation_time.getTime() };
  }

  async noteRefusal(id: string, detail: string): Promise<void> {
    const refusal = JSON.stringify({ at: formatTime(Date.now()), detail });
    await this.database.query('UPDATE driver_keys SET last_refusal = $2 WHERE id = $1', [id, refusal]);
  }

  private change(sql: string, values: unknown[]): Promise<KeyRow[]> {
    return this.database.query(`WITH changed AS (${sql} RETURNING *) SELECT ${COLUMNS} FROM changed`, values);
  }
}
