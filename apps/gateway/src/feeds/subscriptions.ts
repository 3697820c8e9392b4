import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { InputError, parse, record, scenarioSchema } from '#domain';
import { mappingSchema, readJson, within } from '#formats';

const subscription = record({
  operation: scenarioSchema.shape.id,
  name: z.string().regex(/^\P{Cc}{1,200}$/u, 'must be 1 to 200 characters on one line'),
  url: z
    .url({ protocol: /^https?$/, error: 'must be an http or https address' })
    .refine((url) => !URL.parse(url)?.username && !URL.parse(url)?.password, 'must hold no password; use headers'),
  headers: z.record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[ -~]*$/, 'must be plain ASCII')).default({}),
  everySeconds: z.number().min(0.1).max(86_400).default(60),
  timeoutSeconds: z.number().min(0.1).max(600).default(30),
  mapping: mappingSchema.default({}),
});
export type Subscription = z.infer<typeof subscription>;

/** The feeds that the operator has listed in the file that LIFELINE_FEEDS names. Nothing else is ever fetched. */
export function readSubscriptions(path: string | undefined): Subscription[] {
  if (!path) return [];
  return within(`LIFELINE_FEEDS (${path})`, () => {
    const subscriptions = parse(z.array(subscription), readJson(bytesOf(path)));
    const names = subscriptions.map(({ operation, name, mapping }) =>
      JSON.stringify([operation, mapping.source ?? name]),
    );
    const twice = names.findIndex((name, index) => names.indexOf(name) < index);
    if (twice >= 0) throw InputError.at(`[${twice}].name`, 'is used twice for one operation');
    return subscriptions;
  });
}

function bytesOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw InputError.at('', `cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}
