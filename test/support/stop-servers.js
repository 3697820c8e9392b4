import { findPgBouncer } from './pgbouncer.js';
import stopPostgres from './stop-postgres.js';

export default async function stopServers() {
  const { kafka, missing } = globalThis.testServers;
  await Promise.all([stopPostgres(), kafka?.stop()]);
  if (missing)
    console.error(
      `\nLEFT OUT: the tests in test/kafka*.spec.ts and test/chaos, which need a Kafka broker. Install ${missing} to run them.`,
    );
  if (!findPgBouncer()) console.error('\nLEFT OUT: test/pgbouncer.spec.ts. Install PgBouncer to run it.');
  if (!process.env.TEST_CHROMIUM)
    console.error(
      '\nLEFT OUT: the tests in test/dashboard*.spec.ts, which need a browser. Install Chromium or Chrome, or set CHROMIUM to its path, to run them.',
    );
}
