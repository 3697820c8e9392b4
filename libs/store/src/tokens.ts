import { createHash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource } from 'typeorm';
import { formatTime, type Token, type TokenRequest } from '#domain';

export type Holder = Pick<Token, 'id' | 'name' | 'role'>;

/** Everything that opens the door now, by its hash. */
export interface Keys {
  /** True from the first token on, so that revoking the last one does not let everyone in. */
  areRequired: boolean;
  tokens: Map<string, Holder>;
  sessions: Map<string, Holder>;
}

/** For how long a service may trust the keys that it has read. */
export const KEYS_FRESH_MS = 500;
export const SESSION_MS = 7 * 86_400_000;
const MOST_SESSIONS_PER_TOKEN = 1000;

// The prefix lets the log, and any scanner for leaked secrets, know one when it sees it.
export const TOKEN_PATTERN = /lf[ld]_[\w-]{43}/g;
export const newSecret = (prefix = 'lfl_') => prefix + randomBytes(32).toString('base64url');

/** A secret is 256 random bits, so a slow hash would add nothing. */
export const hashOf = (secret: string) => createHash('sha256').update(secret).digest('hex');

type TokenRow = Holder & { created_at: Date; revoked_at: Date | null };

const tokenOf = ({ id, name, role, created_at, revoked_at }: TokenRow): Token => ({
  id,
  name,
  role,
  createdAt: formatTime(created_at.getTime()),
  revokedAt: revoked_at && formatTime(revoked_at.getTime()),
});

/** Tokens and the dashboard's sessions. Only their hashes are stored. */
export class Tokens {
  constructor(private readonly database: DataSource) {}

  async create({ name, role }: TokenRequest): Promise<Token & { token: string }> {
    const token = newSecret();
    const values = [randomBytes(6).toString('hex'), name, role, hashOf(token)];
    const [row] = await this.change('INSERT INTO tokens (id, name, role, hash) VALUES ($1, $2, $3, $4)', values);
    return { ...tokenOf(row), token };
  }

  async list(): Promise<Token[]> {
    return (await this.database.query<TokenRow[]>('SELECT * FROM tokens ORDER BY created_at')).map(tokenOf);
  }

  /** Undefined if there is no such token. */
  async revoke(id: string): Promise<Token | undefined> {
    if (!/^[\da-f]+$/.test(id)) return undefined;
    const rows = await this.change('UPDATE tokens SET revoked_at = coalesce(revoked_at, now()) WHERE id = $1', [id]);
    return rows.map(tokenOf).at(0);
  }

  /** Forgets every token, and returns how many there were. */
  async clear(): Promise<number> {
    return (await this.change('DELETE FROM tokens')).length;
  }

  /** Returns the secret that a browser keeps in place of the token. */
  async signIn(id: string): Promise<string> {
    const secret = newSecret();
    await this.database.query(
      `DELETE FROM sessions WHERE expires_at < now()
       OR hash IN (SELECT hash FROM sessions WHERE token_id = $1 ORDER BY expires_at DESC OFFSET $2)`,
      [id, MOST_SESSIONS_PER_TOKEN - 1],
    );
    const values = [hashOf(secret), id, `${SESSION_MS} milliseconds`];
    await this.change('INSERT INTO sessions VALUES ($1, $2, now() + $3::interval)', values);
    return secret;
  }

  async signOut(secret: string): Promise<void> {
    await this.change('DELETE FROM sessions WHERE hash = $1', [hashOf(secret)]);
  }

  async keys(): Promise<Keys> {
    const rows = await this.database.query<(TokenRow & { hash: string; sessions: string[] })[]>(
      `SELECT tokens.*, array_remove(array_agg(sessions.hash), NULL) AS sessions
       FROM tokens LEFT JOIN sessions ON token_id = id AND expires_at > now() GROUP BY id`,
    );
    const valid = rows.filter((row) => !row.revoked_at);
    return {
      areRequired: rows.length > 0,
      tokens: new Map(valid.map((row) => [row.hash, row])),
      sessions: new Map(valid.flatMap((row) => row.sessions.map((hash) => [hash, row]))),
    };
  }

  /** Returns only once no service can still be trusting the keys from before. */
  private async change(sql: string, values: string[] = []): Promise<TokenRow[]> {
    const rows = await this.database.query<TokenRow[]>(`WITH changed AS (${sql} RETURNING *) TABLE changed`, values);
    await sleep(KEYS_FRESH_MS);
    return rows;
  }
}
