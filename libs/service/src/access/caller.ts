import type { IncomingMessage } from 'node:http';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Role } from '#domain';

export interface Caller {
  role: Role;
  /** Undefined while Lifeline has no tokens, when everyone on this computer is an admin. */
  token?: { id: string; name: string };
}

export const callers = new WeakMap<IncomingMessage, Caller>();

/** Undefined for a stranger, who gets no further than the routes for `anyone`. */
export const callerOf = (request: IncomingMessage) => callers.get(request);

export const CalledBy = createParamDecorator((_: unknown, context: ExecutionContext) =>
  callerOf(context.switchToHttp().getRequest<IncomingMessage>()),
);
