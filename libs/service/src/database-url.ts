import { accessSync, constants } from 'node:fs';
import { z } from 'zod';

const SSL_FILES = ['sslrootcert', 'sslcert', 'sslkey'];
const SSL_PARAMETERS = ['ssl', 'sslmode', 'sslnegotiation', ...SSL_FILES];

const parametersOf = (url: string) => [...new URLSearchParams(/\?(.*)/.exec(url)?.[1])];

/** Messages never quote the address, which holds a password. */
export const databaseUrl = z
  .string()
  .regex(/^postgres(ql)?:\/\//, 'must look like postgres://user:password@host:5432/database')
  .superRefine((url, context) => {
    for (const [name, path] of parametersOf(url)) {
      try {
        if (path && SSL_FILES.includes(name)) accessSync(path, constants.R_OK);
      } catch (error) {
        context.addIssue(`${name} names ${path}, which cannot be read (${(error as NodeJS.ErrnoException).code})`);
      }
    }
  });

/** The driver skips a parameter that it does not know, so a mistyped one can mean a connection without TLS. */
export function strayTlsParameters(url: string): string[] {
  return parametersOf(url)
    .filter(([name]) => /^(ssl|tls)/i.test(name) && !SSL_PARAMETERS.includes(name))
    .map(([name]) => `DATABASE_URL: ${name} is ignored; TLS is set by sslmode, ${SSL_FILES.join(', ')}`);
}
