import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { type KafkaSettings, readKafkaSettings } from '#bus';
import { parse } from '#domain';
import { databaseUrl, strayTlsParameters } from './database-url.js';
import { LOG_LEVELS, type LogLevel } from './json-logger.js';
import { straySettings } from './stray-settings.js';

const number = z.coerce.number({ error: ({ code }) => (code === 'invalid_type' ? 'must be a number' : undefined) });
const whole = (least: number, most: number) => number.int('must be a whole number').min(least).max(most);
const port = whole(0, 65_535);

const environmentSchema = z.object({
  DATABASE_URL: databaseUrl,
  LIFELINE_HOST: z
    .union([z.hostname(), z.ipv6()], 'must be an address or a host name, with no port, like 0.0.0.0')
    .default('127.0.0.1'),
  LIFELINE_LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
  LIFELINE_RATE_LIMIT: whole(1, 1_000_000).default(4000),
  LIFELINE_SIMULATOR_WORKERS: whole(1, 256).default(availableParallelism()),
  LIFELINE_SIMULATOR_NICENESS: whole(0, 19).default(19),
  PORT: port.default(8080),
  LIFELINE_HEALTH_PORT: port.optional(),
  LIFELINE_REPLAN_SECONDS: number.positive().max(3600).default(2),
  LIFELINE_IMPROVE_SECONDS: number.min(0).max(3600).default(120),
  LIFELINE_TAKEOVER_SECONDS: number.min(2).max(3600).default(10),
  LIFELINE_EARLY_EVENT_HOURS: number.min(0).max(8760).default(24),
  LIFELINE_RELEASE_WITHOUT_KAFKA: z.stringbool('must be true or false').default(false),
});

export const SETTING_NAMES = Object.keys(environmentSchema.shape);

/** A class, so that Nest can inject it. */
export class Settings {
  databaseUrl!: string;
  /** Undefined without Kafka: events then come by HTTP alone, and decisions go out as server-sent events alone. */
  kafka?: KafkaSettings;
  host!: string;
  logLevel!: LogLevel;
  requestsPerSecond!: number;
  simulatorWorkers!: number;
  simulatorNiceness!: number;
  port!: number;
  /** Where a service other than the gateway answers /health and /metrics; by default it opens no port. */
  healthPort?: number;
  replanSeconds!: number;
  /** How long a plan is searched on in the background, in all, after each re-plan. */
  improveSeconds!: number;
  /** How long a silent planner or dispatcher keeps its share of the operations. */
  takeoverSeconds!: number;
  /** How long an event on Kafka waits for its operation to start. */
  earlyEventHours!: number;
  /** Whether dispatches leave on the wall clock even while their release cannot reach Kafka. */
  releaseWithoutKafka!: boolean;
  /** What was given, but has no effect. */
  warnings!: string[];
}

export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = parse(environmentSchema, Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  return {
    databaseUrl: given.DATABASE_URL,
    kafka: readKafkaSettings(environment),
    host: given.LIFELINE_HOST,
    logLevel: given.LIFELINE_LOG_LEVEL,
    requestsPerSecond: given.LIFELINE_RATE_LIMIT,
    simulatorWorkers: given.LIFELINE_SIMULATOR_WORKERS,
    simulatorNiceness: given.LIFELINE_SIMULATOR_NICENESS,
    port: given.PORT,
    healthPort: given.LIFELINE_HEALTH_PORT,
    replanSeconds: given.LIFELINE_REPLAN_SECONDS,
    improveSeconds: given.LIFELINE_IMPROVE_SECONDS,
    takeoverSeconds: given.LIFELINE_TAKEOVER_SECONDS,
    earlyEventHours: given.LIFELINE_EARLY_EVENT_HOURS,
    releaseWithoutKafka: given.LIFELINE_RELEASE_WITHOUT_KAFKA,
    warnings: [...straySettings(environment, SETTING_NAMES), ...strayTlsParameters(given.DATABASE_URL)],
  };
}
