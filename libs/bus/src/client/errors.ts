/** The name in Kafka's protocol, such as `TOPIC_AUTHORIZATION_FAILED`, of what a broker answered. None if it did not. */
export function refusalOf(error: unknown): string | undefined {
  if (typeof error !== 'object' || !error) return undefined;
  const { type, cause, errors } = error as { type?: string; cause?: unknown; errors?: unknown[] };
  return type ?? refusalOf(cause ?? errors?.[0]);
}
