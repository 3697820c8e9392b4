import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { parse } from 'yaml';
import { readSettings } from '#service';

// No Docker engine is needed: these check that the files agree with each other and with the code.
const file = readFileSync('docker-compose.yml', 'utf8');

/** The services, with compose's `${NAME:-default}`, `${NAME:+replacement}` and `${NAME:?complaint}` filled in. */
function servicesGiven(variables) {
  const filled = file.replace(/\$\{(\w+):([-+?])([^}]*)\}/g, (_, name, rule, text) => {
    if (rule === '?' && !variables[name]) throw new Error(text);
    return JSON.stringify((rule === '+' ? variables[name] && text : variables[name] || text) ?? '').slice(1, -1);
  });
  return parse(filled, { merge: true }).services;
}

const services = servicesGiven({ POSTGRES_PASSWORD: 'chosen' });
const names = readdirSync('apps').filter(
  (app) => !['cli', 'driver'].includes(app) && existsSync(`apps/${app}/src/main.ts`),
);

it.each(names)('compose starts a built %s with settings that it accepts', (name) => {
  const { command, environment } = services[name];
  expect(command[1]).toContain(name);
  expect(existsSync(command[1])).toBe(true);
  const { kafka, databaseUrl, warnings, host } = readSettings(environment);
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${String(kafka?.brokers)},`);
  expect(databaseUrl).toContain(`${services.postgres.environment.POSTGRES_USER}:chosen@postgres:`);
  expect({ warnings, host }).toEqual({ warnings: [], host: name === 'gateway' ? '0.0.0.0' : '127.0.0.1' });
});

it('compose has no password of its own', () => {
  expect(services.postgres.environment.POSTGRES_PASSWORD).toBe('chosen');
  expect(() => servicesGiven({})).toThrow('set POSTGRES_PASSWORD');
});

it('compose publishes ports on loopback only', () => {
  expect(Object.keys(services).flatMap((name) => services[name].ports ?? [])).toEqual([
    '127.0.0.1:8080:8080',
    '127.0.0.1:9092:9092',
  ]);
});

it('compose gives the gateway the list of feeds, if there is one', () => {
  const { environment, volumes } = servicesGiven({ POSTGRES_PASSWORD: 'x', LIFELINE_FEEDS: 'roads.json' }).gateway;
  expect(volumes).toMatchObject([{ source: 'roads.json', target: environment.LIFELINE_FEEDS }]);
  expect(services.gateway.environment.LIFELINE_FEEDS).toBeFalsy();
});

it('the Dockerfile copies only what exists', () => {
  const sources = [...readFileSync('Dockerfile', 'utf8').matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, paths]) =>
    paths.split(' '),
  );
  expect(sources).toContain('libs');
  expect(sources.filter((path) => !existsSync(path))).toEqual([]);
});
