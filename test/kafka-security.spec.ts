import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import kafkajs from 'kafkajs';
import { KafkaBus, readKafkaSettings, TOPICS } from '#bus';
import { startKafka } from '../scripts/kafka/broker.js';
import { scratchFolder } from './support/cli.js';
import { kafkaPlatform } from './support/kafka-platform.js';
import { eventually, freshDatabase, launchService } from './support/services.js';
import { isReady, kafkaAt, settingsOf, withAdmin } from './support/topics.js';
import { sentEvent } from './support/valley.js';

const PASSWORD = 'open-sesame-4711';
const ACCOUNTS = ['relief', 'gateway', 'planner', 'dispatcher', 'stranger'];
const { folder, write } = scratchFolder();
const file = (name) => join(folder, name);
const KAFKA_BROKERS = '127.0.0.1:1';
const signIn = (mechanism, password = PASSWORD) => ({
  KAFKA_SASL_MECHANISM: mechanism,
  KAFKA_SASL_USERNAME: 'relief',
  KAFKA_SASL_PASSWORD: password,
});

beforeAll(() => {
  const selfSigned = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext subjectAltName=IP:127.0.0.1';
  for (const name of ['broker', 'client']) {
    const args = `${selfSigned} -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`.split(' ');
    execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  }
});

it.each([
  [{ KAFKA_SASL_PASSWORD: PASSWORD }, 'KAFKA_SASL_MECHANISM: is required with KAFKA_SASL_PASSWORD'],
  [signIn(PASSWORD), 'KAFKA_SASL_MECHANISM: must be one of plain, scram-sha-256, scram-sha-512'],
  [{ ...signIn('PLAIN'), KAFKA_BROKERS: '' }, 'KAFKA_BROKERS: is required with the other Kafka settings'],
  [{ KAFKA_BROKERS: `me:${PASSWORD}@host:1` }, 'KAFKA_BROKERS: must be a list of host:port, with commas between'],
  [{ KAFKA_TLS: 'perhaps' }, 'KAFKA_TLS: must be true or false'],
  [{ KAFKA_TLS: 'false', KAFKA_TLS_CA_FILE: file('broker.crt') }, 'KAFKA_TLS: is false, but TLS files are given'],
  [{ KAFKA_TLS_CA_FILE: file('none') }, 'KAFKA_TLS_CA_FILE: must name a file that can be read (ENOENT)'],
  [{ KAFKA_TLS_CA_FILE: file('broker.key') }, 'KAFKA_TLS_CA_FILE: the file does not hold a certificate in PEM form'],
  [{ KAFKA_TLS_CERT_FILE: file('client.crt') }, 'KAFKA_TLS_KEY_FILE: is required with KAFKA_TLS_CERT_FILE'],
  [
    { KAFKA_TLS_CERT_FILE: file('client.crt'), KAFKA_TLS_KEY_FILE: file('broker.key') },
    "KAFKA_TLS_KEY_FILE: the file does not hold the certificate's unencrypted key in PEM form",
  ],
])('wrong settings %# are refused by name, and not quoted', (settings, message) => {
  expect(() => readKafkaSettings({ KAFKA_BROKERS, ...settings })).toThrow(new Error(message));
});

(process.env.TEST_KAFKA_BROKERS ? describe : describe.skip)('a broker that asks for TLS or a sign-in', () => {
  const trust = { KAFKA_TLS_CA_FILE: file('broker.crt') };
  let broker;

  beforeAll(async () => {
    const login = (protocol, mechanism, module) =>
      `listener.name.${protocol}.${mechanism}.sasl.jaas.config=org.apache.kafka.common.security.${module};`;
    const pem = ['broker.key', 'broker.crt'].map((name) => readFileSync(file(name), 'utf8')).join('');
    const settings = [
      'ssl.keystore.type=PEM',
      `ssl.keystore.location=${write('broker.pem', pem)}`,
      'ssl.truststore.type=PEM',
      `ssl.truststore.location=${file('client.crt')}`,
      'listener.name.ssl.ssl.client.auth=required',
      'authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer',
      'super.users=User:ANONYMOUS;User:relief;User:CN=client',
      'sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      ...['sasl_ssl', 'sasl_plaintext'].flatMap((protocol) => [
        login(
          protocol,
          'plain',
          `plain.PlainLoginModule required ${ACCOUNTS.map((name) => `user_${name}="${PASSWORD}"`).join(' ')}`,
        ),
        ...[256, 512].map((bits) => login(protocol, `scram-sha-${bits}`, 'scram.ScramLoginModule required')),
      ]),
    ].join('\n');
    const formatting = [256, 512].flatMap((bits) => [
      '--add-scram',
      `SCRAM-SHA-${bits}=[name=relief,password=${PASSWORD}]`,
    ]);
    broker = await startKafka(0, { secured: ['SSL', 'SASL_SSL', 'SASL_PLAINTEXT'], settings, formatting });
  });
  afterAll(() => broker?.stop());

  const overTls = async () => ({
    DATABASE_URL: await freshDatabase(),
    KAFKA_BROKERS: broker.addresses.SASL_SSL,
    ...trust,
  });

  async function withBus(protocol, settings, use) {
    const bus = new KafkaBus(readKafkaSettings({ KAFKA_BROKERS: broker.addresses[protocol], ...settings }), () => {});
    try {
      await bus.open();
      await use(bus);
    } finally {
      await bus.close();
    }
  }

  it.concurrent.each([
    [
      'SSL',
      'a certificate',
      { ...trust, KAFKA_TLS_CERT_FILE: file('client.crt'), KAFKA_TLS_KEY_FILE: file('client.key') },
    ],
    ['SASL_SSL', 'PLAIN', { ...trust, ...signIn('PLAIN') }],
    ['SASL_SSL', 'SCRAM-SHA-512', { ...trust, ...signIn('SCRAM-SHA-512') }],
    ['SASL_PLAINTEXT', 'SCRAM-SHA-256', signIn('scram-sha-256')],
  ])('is written to and read from over %s with %s', (protocol, proof, settings) =>
    withBus(protocol, settings, async (bus) => {
      const heard: string[] = [];
      await bus.publish(TOPICS.events, [{ key: null, value: Buffer.from(proof), headers: {} }]);
      bus.consume(TOPICS.events, proof, (messages) => heard.push(...messages.map(({ value }) => String(value))));
      expect(await eventually(() => heard.find((value) => value === proof))).toBe(proof);
    }),
  );

  it.concurrent('is not trusted with a certificate that nobody vouches for', async () => {
    await expect(withBus('SASL_SSL', { KAFKA_TLS: 'true', ...signIn('plain') }, () => {})).rejects.toThrow(
      /self.signed certificate/,
    );
  });

  it.concurrent('stops a service that has the wrong password, which is not logged', async () => {
    const wrong = launchService('dispatcher', { ...(await overTls()), ...signIn('scram-sha-512', `not-${PASSWORD}`) });
    const refusal = await wrong.then((service) => service.stop(), String);
    expect(refusal).toMatch(/cannot use Kafka.*authentication failed/i);
    expect(refusal).not.toContain(PASSWORD);
  });

  describe('with access control lists', () => {
    const { AclResourceTypes: RESOURCE, AclOperationTypes: RIGHT } = kafkajs;
    const admin = (work) => withAdmin(kafkaAt(broker.address), work);
    const accountOf = (name) => ({
      KAFKA_BROKERS: broker.addresses.SASL_PLAINTEXT,
      ...signIn('plain'),
      KAFKA_SASL_USERNAME: name,
    });
    const grant = (name, operation, resourceName, resourceType = RESOURCE.TOPIC) => {
      const permission = { principal: `User:${name}`, host: '*', permissionType: kafkajs.AclPermissionTypes.ALLOW };
      const resource = { resourceType, resourceName, resourcePatternType: kafkajs.ResourcePatternTypes.LITERAL };
      return admin((client) => client.createAcls({ acl: [{ ...permission, ...resource, operation }] }));
    };
    const startDispatcherAs = async (name) =>
      launchService('dispatcher', { DATABASE_URL: await freshDatabase(), ...accountOf(name) });
    const refusalFor = (name) => startDispatcherAs(name).then((service) => service.stop(), String);

    it('serves accounts that have only the documented rights, and names the one that a planner lacks', async () => {
      await grant('dispatcher', RIGHT.WRITE, TOPICS.decisions);
      await grant('planner', RIGHT.READ, TOPICS.events);
      await grant('planner', RIGHT.WRITE, TOPICS.rejected);
      const platform = kafkaPlatform();
      try {
        await platform.open(broker.address, accountOf);
        await platform.problemOf('planner', 'lacks Read on the consumer group lifeline-planner');
        await grant('planner', RIGHT.READ, 'lifeline-planner', RESOURCE.GROUP);
        await platform.startValley('least');
        await platform.produce('least', [null, sentEvent('slide', 3, 'route.closed', { links: ['highway'] }, 'least')]);
        await platform.heardVersion('least', await platform.api.planWhere('least', ({ causes }) => causes.length));
        await eventually(() => platform.reasonsOn('least').length);
        await platform.allReady();
      } finally {
        await platform.close();
      }
    });

    it('stops a service that may not use or create its topic, and says which', async () => {
      expect(await refusalFor('stranger')).toContain('this account lacks a right on the topic lifeline.decisions');
      await admin((client) => client.deleteTopics({ topics: [TOPICS.decisions] }));
      expect(await refusalFor('dispatcher')).toContain(
        'the topic lifeline.decisions does not exist, and this account may not create it',
      );
      await grant('dispatcher', RIGHT.CREATE, TOPICS.decisions);
      expect(await (await startDispatcherAs('dispatcher')).stop()).toBe(0);
      expect(await settingsOf(kafkaAt(broker.address), TOPICS.decisions)).toMatchObject({ 'retention.ms': '-1' });
    });
  });

  describe('in the end', () => {
    it('serves those with the right one, which say when it is away, and still stop cleanly', async () => {
      const settings = { ...(await overTls()), ...signIn('scram-sha-512'), LIFELINE_HEALTH_PORT: '0' };
      const services = await Promise.all(['planner', 'dispatcher'].map((name) => launchService(name, settings)));
      try {
        for (const service of services) await eventually(() => isReady(service));
        await broker.crash();
        for (const [index, problem] of ['consumer is not in its group', 'dispatcher holds no lease'].entries())
          await eventually(async () =>
            (await (await fetch(`${services[index].address}/health`)).text()).includes(problem),
          );
      } finally {
        expect(await Promise.all(services.map((service) => service.stop()))).toEqual([0, 0]);
      }
      expect(services.map(({ output }) => output()).join()).not.toContain(PASSWORD);
    });
  });
});
