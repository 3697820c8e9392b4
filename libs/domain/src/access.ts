import { z } from 'zod';
import { id, instant, record } from './input/fields.js';

export const ROLES = ['viewer', 'dispatcher', 'admin', 'feed'] as const;
export type Role = (typeof ROLES)[number];

const role = z.enum(ROLES, `must be one of ${ROLES.join(', ')}`);

export const tokenRequestSchema = record({
  name: id
    .trim()
    .regex(/^\P{Cc}{1,100}$/u, 'must be 1 to 100 characters on one line')
    .describe('Whose it is. The events that it sends bear this as their author.'),
  role,
});

export const tokenSchema = z.object({
  id,
  name: z.string(),
  role,
  createdAt: instant,
  revokedAt: instant.nullable(),
});

export const sessionSchema = z.object({
  name: z.string().nullable().describe('Null while Lifeline has no tokens'),
  role,
});

export type TokenRequest = z.infer<typeof tokenRequestSchema>;
export type Token = z.infer<typeof tokenSchema>;
export type Session = z.infer<typeof sessionSchema>;
