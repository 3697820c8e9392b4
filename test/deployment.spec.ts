import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { parse } from 'yaml';
import { readSettings } from '#service';

// No Docker engine is needed: these check that the files agree with each other and with the code.
const { services } = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true });

it.each(['gateway', 'planner', 'dispatcher'])('compose starts a built %s with settings that it accepts', (name) => {
  const { command, environment } = services[name];
  expect(command[1]).toContain(name);
  expect(existsSync(command[1])).toBe(true);
  const { kafka, databaseUrl } = readSettings(environment);
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${String(kafka?.brokers)},`);
  expect(databaseUrl).toContain(
    `${services.postgres.environment.POSTGRES_USER}:${services.postgres.environment.POSTGRES_PASSWORD}@postgres:`,
  );
});

it('compose publishes ports on loopback only', () => {
  expect(Object.keys(services).flatMap((name) => services[name].ports ?? [])).toEqual([
    '127.0.0.1:8080:8080',
    '127.0.0.1:9092:9092',
  ]);
});

it('the Dockerfile copies only what exists', () => {
  const sources = [...readFileSync('Dockerfile', 'utf8').matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, paths]) =>
    paths.split(' '),
  );
  expect(sources).toContain('libs');
  expect(sources.filter((path) => !existsSync(path))).toEqual([]);
});
