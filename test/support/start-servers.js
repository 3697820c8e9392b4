import { missingForKafka, startKafka } from '../../scripts/kafka/broker.js';
import { findChromium } from './chromium.js';
import startPostgres from './start-postgres.js';

/** Starts one Postgres and one Kafka for the whole run. */
export default async function startServers() {
  const missing = missingForKafka();
  if (missing && process.env.CI) throw new Error(`The Kafka tests need ${missing}, and CI may not leave them out.`);
  const chromium = findChromium();
  if (!chromium && process.env.CI) throw new Error('The dashboard tests need Chromium, and CI may not leave them out.');
  process.env.TEST_CHROMIUM = chromium ?? '';
  const kafka = missing ? undefined : await startKafka();
  await startPostgres().catch(async (error) => {
    await kafka?.stop();
    throw error;
  });
  process.env.TEST_KAFKA_BROKERS = kafka?.address ?? '';
  globalThis.testServers = { kafka, missing };
}
