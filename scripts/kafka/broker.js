// A real Apache Kafka broker without Docker: KRaft nodes on loopback, from jars that Maven fetches.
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
 * Starts an empty broker, which is its own controller. It also listens for each protocol in `secured`, such as
 * SASL_SSL, for which `settings` and `formatting` then have to provide. `addBroker` starts one more in its cluster.
 */
export async function startKafka(port, { secured = [], settings = '', formatting = [] } = {}) {
  fetchJars();
  const protocols = ['PLAINTEXT', 'CONTROLLER', ...secured];
  const ports = await freePorts(protocols.length);
  if (port) ports[0] = port;
  const addresses = Object.fromEntries(protocols.map((protocol, index) => [protocol, `127.0.0.1:${ports[index]}`]));
  const cluster = { id: newClusterId(), controller: addresses.CONTROLLER, settings };
  let lastId = 1;
  const addBroker = async () => startNode(cluster, ++lastId, { PLAINTEXT: `127.0.0.1:${await freePorts(1)}` }, []);
  return { ...(await startNode(cluster, 1, addresses, ['--standalone', ...formatting])), addBroker };
}

const newClusterId = () => `A${randomBytes(15).toString('base64url')}A`;

/** `crash`, `shutDown` and `restart` keep its data. `wipe` empties it for the next restart, and `stop` deletes it. */
async function startNode(cluster, id, addresses, formatting) {
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-kafka-'));
  const [config, data] = [join(folder, 'server.properties'), join(folder, 'data')];
  writeFileSync(config, properties(id, addresses, cluster.controller, data) + cluster.settings);
  const format = () => {
    const args = ['format', '--cluster-id', cluster.id, '--config', config, ...formatting];
    return promisify(execFile)('java', [...KAFKA_JAVA, 'kafka.tools.StorageTool', ...args]);
  };

  let signal;
  const crash = () => signal?.('SIGKILL');
  const restart = async () => void (signal = await runBroker(config, join(folder, 'broker.log')));
  const wipe = async () => {
    await crash();
    rmSync(data, { recursive: true });
    cluster.id = newClusterId();
    await format();
  };
  const stop = async () => {
    await crash();
    rmSync(folder, { recursive: true, force: true });
  };
  await format()
    .then(restart)
    .catch(async (error) => {
      await stop();
      throw error;
    });
  const [shutDown, freeze, thaw] = ['SIGTERM', 'SIGSTOP', 'SIGCONT'].map((name) => () => signal(name));
  return { address: addresses.PLAINTEXT, addresses, crash, shutDown, freeze, thaw, wipe, restart, stop };
}

/** Returns the function that sends it a signal, and waits for its exit if the signal ends it. */
async function runBroker(config, log) {
  const output = openSync(log, 'w');
  const broker = spawn('java', [...KAFKA_JAVA, 'kafka.Kafka', config], { stdio: ['ignore', output, output] });
  closeSync(output);
  const exited = once(broker, 'exit');
  const signal = async (name) => {
    broker.kill(name);
    if (name === 'SIGKILL' || name === 'SIGTERM') await exited;
  };
  for (let tries = 0; tries < 5 * START_SECONDS && broker.exitCode === null; tries++) {
    if (readFileSync(log, 'utf8').includes('Kafka Server started')) return signal;
    await sleep(200);
  }
  await signal('SIGKILL');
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

function properties(id, addresses, controller, data) {
  const listeners = Object.entries(addresses).map(([name, address]) => `${name}://${address}`);
  const protocols = Object.keys({ ...addresses, CONTROLLER: controller }).map(
    (name) => `${name}:${name === 'CONTROLLER' ? 'PLAINTEXT' : name}`,
  );
  return `
process.roles=${addresses.CONTROLLER ? 'broker,controller' : 'broker'}
node.id=${id}
listeners=${listeners}
advertised.listeners=${listeners}
listener.security.protocol.map=${protocols}
controller.listener.names=CONTROLLER
controller.quorum.bootstrap.servers=${controller}
log.dirs=${data.replaceAll('\\', '/')}
offsets.topic.replication.factor=1
offsets.topic.num.partitions=3
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
group.initial.rebalance.delay.ms=0
`;
}

export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
