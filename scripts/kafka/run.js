// `npm run kafka [-- PORT]`
import { missingForKafka, startKafka } from './broker.js';

const missing = missingForKafka();
if (missing) {
  console.error(`A local Kafka broker needs ${missing}, which is not installed.`);
  process.exit(1);
}
const { address, stop } = await startKafka(Number(process.argv[2] ?? 9092));
console.log(`Kafka is running. Use KAFKA_BROKERS=${address}. Ctrl-C stops it and deletes its data.`);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stop());
