import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { missingForKafka, startKafka } from '../../scripts/kafka/broker.js';
import { findChromium } from './chromium.js';

/** Starts one Postgres and one Kafka for the whole run. Each test file makes its own database. */
export default async function startServers() {
  const missing = missingForKafka();
  if (missing && process.env.CI) throw new Error(`The Kafka tests need ${missing}, and CI may not leave them out.`);
  const chromium = findChromium();
  if (!chromium && process.env.CI) throw new Error('The dashboard tests need Chromium, and CI may not leave them out.');
  process.env.TEST_CHROMIUM = chromium ?? '';
  const { startEmbeddedPostgres } = await import('../../dist/libs/store/src/embedded/postgres.js');
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-test-'));
  const kafka = missing ? undefined : await startKafka();
  const postgres = await startEmbeddedPostgres(folder).catch(async (error) => {
    await kafka?.stop();
    throw error;
  });
  process.env.TEST_DATABASE_URL = postgres.url;
  process.env.TEST_KAFKA_BROKERS = kafka?.address ?? '';
  globalThis.testServers = { folder, postgres, kafka, missing };
}
