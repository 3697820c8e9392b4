import { rmSync } from 'node:fs';

export default async function stopServers() {
  const { folder, postgres, kafka, missing } = globalThis.testServers;
  await Promise.all([postgres.stop(), kafka?.stop()]);
  rmSync(folder, { recursive: true, force: true });
  if (missing)
    console.error(
      `\nLEFT OUT: the tests in test/kafka*.spec.ts and test/chaos, which need a Kafka broker. Install ${missing} to run them.`,
    );
  if (!process.env.TEST_CHROMIUM)
    console.error(
      '\nLEFT OUT: the tests in test/dashboard*.spec.ts, which need a browser. Install Chromium or Chrome, or set CHROMIUM to its path, to run them.',
    );
}
