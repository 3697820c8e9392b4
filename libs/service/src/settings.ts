import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { parse } from '#domain';

const port = z.coerce.number().int().min(0).max(65_535);

const environmentSchema = z.object({
  DATABASE_URL: z.string().regex(/^postgres(ql)?:\/\//, 'must look like postgres://user:password@host:5432/database'),
  KAFKA_BROKERS: z
    .string()
    .transform((list) => list.split(',').map((broker) => broker.trim()))
    .refine(
      (brokers) => brokers.every((broker) => /^[^\s/]+:\d+$/.test(broker)),
      'must be a list of host:port, with commas between',
    )
    .optional(),
  LIFELINE_HOST: z.string().default('127.0.0.1'),
  LIFELINE_SIMULATOR_WORKERS: z.coerce.number().int().min(1).max(256).default(availableParallelism()),
  LIFELINE_SIMULATOR_NICENESS: z.coerce.number().int().min(0).max(19).default(19),
  PORT: port.default(8080),
  LIFELINE_HEALTH_PORT: port.optional(),
  LIFELINE_REPLAN_SECONDS: z.coerce.number().positive().max(3600).default(2),
});

/** A class, so that Nest can inject it. */
export class Settings {
  databaseUrl!: string;
  /** Undefined without Kafka: events then come by HTTP alone, and decisions go out as server-sent events alone. */
  kafkaBrokers?: string[];
  host!: string;
  simulatorWorkers!: number;
  simulatorNiceness!: number;
  port!: number;
  /** Where the planner or the dispatcher answers /health and /metrics; by default they open no port. */
  healthPort?: number;
  replanSeconds!: number;
}

export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = parse(environmentSchema, Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  return {
    databaseUrl: given.DATABASE_URL,
    kafkaBrokers: given.KAFKA_BROKERS,
    host: given.LIFELINE_HOST,
    simulatorWorkers: given.LIFELINE_SIMULATOR_WORKERS,
    simulatorNiceness: given.LIFELINE_SIMULATOR_NICENESS,
    port: given.PORT,
    healthPort: given.LIFELINE_HEALTH_PORT,
    replanSeconds: given.LIFELINE_REPLAN_SECONDS,
  };
}
