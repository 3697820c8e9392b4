import pg from 'pg';
import { eventually, query } from './services.js';

/**
 * Keeps the operations' rows locked until a service waits for one, and runs `then` before it lets go. A service that
 * `then` freezes is given the lock in its sleep.
 */
export async function whenOneWaitsForLock(url, then, onceLocked = () => {}) {
  const holder = new pg.Client(url);
  await holder.connect();
  try {
    await holder.query('BEGIN');
    await holder.query('SELECT FROM operations FOR NO KEY UPDATE');
    onceLocked();
    const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await eventually(async () => (await query(url, waiting)).length, 'a service to wait for a lock');
    await then();
  } finally {
    await holder.end();
  }
}
