// A real Apache Kafka broker without Docker: one KRaft node on loopback, from jars that Maven fetches.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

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

/** Starts an empty broker. Its data is deleted when it stops. */
export async function startKafka(port) {
  fetchJars();
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-kafka-'));
  const [controllerPort, sparePort] = await freePorts(2);
  const address = `127.0.0.1:${port || sparePort}`;
  const [config, log] = [join(folder, 'server.properties'), join(folder, 'broker.log')];
  writeFileSync(config, properties(address, `127.0.0.1:${controllerPort}`, join(folder, 'data')));
  const java = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', join(JARS, '*')];
  const format = [
    'format',
    '--standalone',
    '--cluster-id',
    `A${randomBytes(15).toString('base64url')}A`,
    '--config',
    config,
  ];
  execFileSync('java', [...java, 'kafka.tools.StorageTool', ...format], { stdio: 'pipe' });

  const output = openSync(log, 'a');
  const broker = spawn('java', [...java, 'kafka.Kafka', config], { stdio: ['ignore', output, output] });
  const exited = once(broker, 'exit');
  const stop = async () => {
    broker.kill('SIGKILL');
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  for (let tries = 0; tries < 5 * START_SECONDS && broker.exitCode === null; tries++) {
    if (readFileSync(log, 'utf8').includes('Kafka Server started')) return { address, stop };
    await sleep(200);
  }
  const lastLines = readFileSync(log, 'utf8').split('\n').slice(-30).join('\n');
  await stop();
  throw new Error(`Kafka did not start on ${address}:\n${lastLines}`);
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

function properties(address, controller, data) {
  return `
process.roles=broker,controller
node.id=1
listeners=PLAINTEXT://${address},CONTROLLER://${controller}
advertised.listeners=PLAINTEXT://${address},CONTROLLER://${controller}
controller.listener.names=CONTROLLER
controller.quorum.bootstrap.servers=${controller}
log.dirs=${data.replaceAll('\\', '/')}
offsets.topic.replication.factor=1
offsets.topic.num.partitions=3
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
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
