import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { z } from 'zod';
import { InputError, parse } from '#domain';

const MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

export interface KafkaSettings {
  brokers: string[];
  tls?: Pick<SecureContextOptions, 'ca' | 'cert' | 'key'>;
  sasl?: { mechanism: (typeof MECHANISMS)[number]; username: string; password: string };
}

// No message quotes a value: a secret may have been put under the wrong name.
const environmentSchema = z.object({
  KAFKA_BROKERS: z
    .string()
    .transform((list) => list.split(',').map((broker) => broker.trim()))
    .refine(
      (brokers) => brokers.every((broker) => /^[^\s/@]+:\d+$/.test(broker)),
      'must be a list of host:port, with commas between',
    )
    .optional(),
  KAFKA_TLS: z.stringbool('must be true or false').optional(),
  KAFKA_TLS_CA_FILE: z.string().optional(),
  KAFKA_TLS_CERT_FILE: z.string().optional(),
  KAFKA_TLS_KEY_FILE: z.string().optional(),
  KAFKA_SASL_MECHANISM: z
    .string()
    .toLowerCase()
    .pipe(z.enum(MECHANISMS, `must be one of ${MECHANISMS.join(', ')}`))
    .optional(),
  KAFKA_SASL_USERNAME: z.string().optional(),
  KAFKA_SASL_PASSWORD: z.string().optional(),
});
type Given = z.output<typeof environmentSchema>;

/** Undefined without brokers. Half a set of security settings is refused, lest it connect with less than was meant. */
export function readKafkaSettings(environment: NodeJS.ProcessEnv): KafkaSettings | undefined {
  const given = parse(environmentSchema, Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  expectTogether(given, 'KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD');
  expectTogether(given, 'KAFKA_TLS_CERT_FILE', 'KAFKA_TLS_KEY_FILE');
  const { KAFKA_SASL_MECHANISM: mechanism, KAFKA_SASL_USERNAME: username = '' } = given;
  const sasl = mechanism && { mechanism, username, password: given.KAFKA_SASL_PASSWORD ?? '' };
  const tls = tlsOf(given);
  if (given.KAFKA_BROKERS) return { brokers: given.KAFKA_BROKERS, tls, sasl };
  if (tls || sasl) throw InputError.at('KAFKA_BROKERS', 'is required with the other Kafka settings');
}

function expectTogether(given: Given, ...names: (keyof Given)[]): void {
  const [present, missing] = [names.find((name) => given[name]), names.find((name) => !given[name])];
  if (present && missing) throw InputError.at(missing, `is required with ${present}`);
}

function tlsOf(given: Given): KafkaSettings['tls'] {
  const hasFiles = Boolean(given.KAFKA_TLS_CA_FILE ?? given.KAFKA_TLS_CERT_FILE);
  if (given.KAFKA_TLS === false && hasFiles) throw InputError.at('KAFKA_TLS', 'is false, but TLS files are given');
  if (!given.KAFKA_TLS && !hasFiles) return undefined;
  const certificate = (name: 'KAFKA_TLS_CA_FILE' | 'KAFKA_TLS_CERT_FILE') =>
    readPem(name, given[name], 'a certificate', (pem) => new X509Certificate(pem));
  const [ca, cert] = [certificate('KAFKA_TLS_CA_FILE'), certificate('KAFKA_TLS_CERT_FILE')];
  const key = readPem('KAFKA_TLS_KEY_FILE', given.KAFKA_TLS_KEY_FILE, "the certificate's unencrypted key", (pem) =>
    createSecureContext({ cert, key: pem }),
  );
  return { ca, cert, key };
}

function readPem(name: string, path: string | undefined, content: string, check: (pem: string) => unknown) {
  if (!path) return undefined;
  let pem;
  try {
    pem = readFileSync(path, 'utf8');
  } catch (error) {
    throw InputError.at(name, `must name a file that can be read (${(error as NodeJS.ErrnoException).code})`);
  }
  try {
    check(pem);
  } catch {
    throw InputError.at(name, `the file does not hold ${content} in PEM form`);
  }
  return pem;
}
