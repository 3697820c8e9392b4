// The network's codes, and Postgres's for a lost connection, a lack of resources, a shutdown and a read-only standby.
const CODES = /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|08...|53...|57P0.|25006)$/;
// The driver gives these no code.
const MESSAGES = /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection)/;

/** Whether a query failed because Postgres is away, so that it is worth asking again. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return CODES.test((error as NodeJS.ErrnoException).code ?? '') || MESSAGES.test(error.message);
}
