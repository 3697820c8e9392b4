// node read-kafka.js BROKER OPERATION
import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';
import { show } from './show.js';

const [broker, operation] = process.argv.slice(2);
const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.ERROR });
// A new group reads from the first decision. A fixed one goes on where it left off.
const consumer = kafka.consumer({ groupId: `tutorial-${randomUUID()}` });
await consumer.connect();
await consumer.subscribe({ topic: 'lifeline.decisions', fromBeginning: true });
await consumer.run({
  async eachMessage({ message }) {
    if (String(message.key) === operation) show(JSON.parse(String(message.value)));
  },
});
