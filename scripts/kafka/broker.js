// A real Apache Kafka broker without Docker: one KRaft node on loopback, from jars that Maven fetches.
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const pomHash = createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 12);
const JARS = fileURLToPath(new URL(`../../.cache/kafka-${pomHash}`, import.meta.url));
const START_SECONDS = 120;

/** What this machine lacks to run the broker, or undefined. */
export function missingForKafka() {
  const java = spawnSync('java', ['-version'], { encoding: 'utf8' });
  if (!(Number(/version "(\d+)/.exec(java.stderr ?? '')?.[1]) >= 17)) return 'Java 17 or later';
  if (!existsSync(JARS) && spawnSync('mvn', ['-version']).status !== 0) return 'Maven';
  return undefined;
}

/** The arguments that give Java the broker's jars, among them Kafka's own client. */
export const KAFKA_JAVA = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', join(JARS, '*')];

/**
 * Starts an empty broker. `crash` and `restart` keep its data, and `stop` deletes it. It also listens for each
 * protocol in `secured`, such as SASL_SSL, for which `settings` and `formatting` then have to provide.
 */
export async function startKafka(port, { secured = [], settings = '', formatting = [] } = {}) {
  fetchJars();
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-kafka-'));
  const protocols = ['PLAINTEXT', 'CONTROLLER', ...secured];
  const ports = await freePorts(protocols.length);
  if (port) ports[0] = port;
  const addresses = Object.fromEntries(protocols.map((protocol, index) => [protocol, `127.0.0.1:${ports[index]}`]));
  const config = join(folder, 'server.properties');
  writeFileSync(config, properties(addresses, join(folder, 'data')) + settings);
  const cluster = `A${randomBytes(15).toString('base64url')}A`;
  const format = ['format', '--standalone', '--cluster-id', cluster, '--config', config, ...formatting];
  await promisify(execFile)('java', [...KAFKA_JAVA, 'kafka.tools.StorageTool', ...format]);

  let kill;
  const crash = () => kill?.();
  const restart = async () => void (kill = await runBroker(config, join(folder, 'broker.log')));
  const stop = async () => {
    await crash();
    rmSync(folder, { recursive: true, force: true });
  };
  await restart().catch(async (error) => {
    await stop();
    throw error;
  });
  return { address: addresses.PLAINTEXT, addresses, crash, restart, stop };
}

/** Returns the function that kills it. */
async function runBroker(config, log) {
  const output = openSync(log, 'w');
  const broker = spawn('java', [...KAFKA_JAVA, 'kafka.Kafka', config], { stdio: ['ignore', output, output] });
  closeSync(output);
  const exited = once(broker, 'exit');
  const kill = async () => {
    broker.kill('SIGKILL');
    await exited;
  };
  for (let tries = 0; tries < 5 * START_SECONDS && broker.exitCode === null; tries++) {
    if (readFileSync(log, 'utf8').includes('Kafka Server started')) return kill;
    await sleep(200);
  }
  await kill();
  throw new Error(`Kafka did not start:\n${readFileSync(log, 'utf8').split('\n').slice(-30).join('\n')}`);
}

function fetchJars() {
  if (existsSync(JARS)) return;
  console.error('Fetching Kafka through Maven; this happens once.');
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
  const draft = `${JARS}.${process.pid}`;
  execFileSync('mvn', ['-q', '-B', '-f', POM, goal, '-DincludeScope=runtime', `-DoutputDirectory=${draft}`], {
    stdio: ['ignore', 2, 2],
  });
  renameSync(draft, JARS);
}

function properties(addresses, data) {
  const listeners = Object.entries(addresses).map(([name, address]) => `${name}://${address}`);
  const protocols = Object.keys(addresses).map((name) => `${name}:${name === 'CONTROLLER' ? 'PLAINTEXT' : name}`);
  return `
process.roles=broker,controller
node.id=1
listeners=${listeners}
advertised.listeners=${listeners}
listener.security.protocol.map=${protocols}
controller.listener.names=CONTROLLER
controller.quorum.bootstrap.servers=${addresses.CONTROLLER}
log.dirs=${data.replaceAll('\\', '/')}
offsets.topic.replication.factor=1
offsets.topic.num.partitions=3
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
group.initial.rebalance.delay.ms=0
`;
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
