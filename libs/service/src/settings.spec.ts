import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { JsonLogger } from './json-logger.js';
import { readSettings, SETTING_NAMES } from './settings.js';

const DATABASE_URL = 'postgres://relief:hush@127.0.0.1/lifeline';
const read = (environment) => readSettings({ DATABASE_URL, ...environment });

it.each([
  [
    { DATABASE_URL: 'mysql://relief:hush@host' },
    'DATABASE_URL: must look like postgres://user:password@host:5432/database',
  ],
  [
    { DATABASE_URL: `${DATABASE_URL}?sslrootcert=none.crt` },
    'DATABASE_URL: sslrootcert names none.crt, which cannot be read (ENOENT)',
  ],
  [{ PORT: '70000' }, 'PORT: must be at most 65535, not 70000'],
  [{ LIFELINE_HOST: 'localhost:8080' }, 'LIFELINE_HOST: must be an address or a host name, with no port, like 0.0.0.0'],
  [{ LIFELINE_LOG_LEVEL: 'loud' }, 'LIFELINE_LOG_LEVEL: must be one of debug, info, warn, error'],
  [{ LIFELINE_RATE_LIMIT: 'many' }, 'LIFELINE_RATE_LIMIT: must be a number'],
  [{ LIFELINE_RATE_LIMIT: '0' }, 'LIFELINE_RATE_LIMIT: must be at least 1, not 0'],
  [{ LIFELINE_REPLAN_SECONDS: '2s' }, 'LIFELINE_REPLAN_SECONDS: must be a number'],
  [{ LIFELINE_REPLAN_SECONDS: '3601' }, 'LIFELINE_REPLAN_SECONDS: must be at most 3600, not 3601'],
])('refuses %j by name', (environment, message) => {
  expect(() => read(environment)).toThrow(new Error(message));
});

it.each(['localhost', '127.0.0.2', '::1', '::', 'relief.example'])('takes the host %s', (host) => {
  expect(read({ LIFELINE_HOST: host }).host).toBe(host);
});

it('only warns of what it does not know', () => {
  const kubernetes = { LIFELINE_SERVICE_HOST: '10.0.0.1', LIFELINE_PORT: 'tcp://10.0.0.1:80' };
  const environment = { ...kubernetes, LIFELINE_REPLAN_SECOND: '9', DATABASE_URL: `${DATABASE_URL}?ssl_mode=require` };
  expect(read(environment)).toMatchObject({
    replanSeconds: 2,
    warnings: [
      'unknown setting "LIFELINE_REPLAN_SECOND"; the nearest known is "LIFELINE_REPLAN_SECONDS"',
      expect.stringContaining('ssl_mode is ignored'),
    ],
  });
});

it('has every setting in the manual', () => {
  const manual = readFileSync('docs/operating.md', 'utf8');
  expect(SETTING_NAMES.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

it('logs one line for an error, without its secrets or its data, and nothing below the level', () => {
  const lines: string[] = [];
  const logger = new JsonLogger('planner', 'warn', (line) => lines.push(line));
  logger.log('chatter', 'Test');
  logger.error(
    Object.assign(new Error(`${DATABASE_URL}\nrefused lfl_${'k'.repeat(43)}`), { parameters: ['hush'] }),
    'Test',
  );
  expect(lines).toEqual([expect.stringMatching(/^(?!.*(hush|kkk))\{.*\}\n$/)]);
  expect(JSON.parse(lines[0])).toMatchObject({
    level: 'error',
    service: 'planner',
    context: 'Test',
    message: 'postgres://relief:[password]@127.0.0.1/lifeline\nrefused [token]',
    stack: expect.stringContaining('settings.spec'),
  });
});
