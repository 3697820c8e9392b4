import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { type KafkaSettings, readKafkaSettings } from '#bus';
import { parse } from '#domain';

const port = z.coerce.number().int().min(0).max(65_535);

const environmentSchema = z.object({
  DATABASE_URL: z.string().regex(/^postgres(ql)?:\/\//, 'must look like postgres://user:password@host:5432/database'),
  LIFELINE_HOST: z.string().default('127.0.0.1'),
  LIFELINE_SIMULATOR_WORKERS: z.coerce.number().int().min(1).max(256).default(availableParallelism()),
  LIFELINE_SIMULATOR_NICENESS: z.coerce.number().int().min(0).max(19).default(19),
  PORT: port.default(8080),
  LIFELINE_HEALTH_PORT: port.optional(),
  LIFELINE_REPLAN_SECONDS: z.coerce.number().positive().max(3600).default(2),
  LIFELINE_TAKEOVER_SECONDS: z.coerce.number().min(2).max(3600).default(10),
  LIFELINE_EARLY_EVENT_HOURS: z.coerce.number().min(0).max(8760).default(24),
  LIFELINE_RELEASE_WITHOUT_KAFKA: z.stringbool('must be true or false').default(false),
});

/** A class, so that Nest can inject it. */
export class Settings {
  databaseUrl!: string;
  /** Undefined without Kafka: events then come by HTTP alone, and decisions go out as server-sent events alone. */
  kafka?: KafkaSettings;
  host!: string;
  simulatorWorkers!: number;
  simulatorNiceness!: number;
  port!: number;
  /** Where the planner or the dispatcher answers /health and /metrics; by default they open no port. */
  healthPort?: number;
  replanSeconds!: number;
  /** How long a silent planner or dispatcher keeps its share of the operations. */
  takeoverSeconds!: number;
  /** How long an event on Kafka waits for its operation to start. */
  earlyEventHours!: number;
  /** Whether dispatches leave on the wall clock even while their release cannot reach Kafka. */
  releaseWithoutKafka!: boolean;
}

export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = parse(environmentSchema, Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  return {
    databaseUrl: given.DATABASE_URL,
    kafka: readKafkaSettings(environment),
    host: given.LIFELINE_HOST,
    simulatorWorkers: given.LIFELINE_SIMULATOR_WORKERS,
    simulatorNiceness: given.LIFELINE_SIMULATOR_NICENESS,
    port: given.PORT,
    healthPort: given.LIFELINE_HEALTH_PORT,
    replanSeconds: given.LIFELINE_REPLAN_SECONDS,
    takeoverSeconds: given.LIFELINE_TAKEOVER_SECONDS,
    earlyEventHours: given.LIFELINE_EARLY_EVENT_HOURS,
    releaseWithoutKafka: given.LIFELINE_RELEASE_WITHOUT_KAFKA,
  };
}
