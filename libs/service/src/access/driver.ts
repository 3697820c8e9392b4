import type { IncomingMessage } from 'node:http';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Request } from 'express';
import type { Driver } from '#store';

export const drivers = new WeakMap<IncomingMessage, Driver>();

/** The driver's page and its routes. Nobody has a role there, so they can be exposed alone. */
export const isForDrivers = ({ path }: Request) => /^\/(api\/)?driver(\/|$)/i.test(path);

/** On a route that `@Requires('driver')`, the vehicle whose key came with the request. */
export const CalledByDriver = createParamDecorator((_: unknown, context: ExecutionContext) =>
  drivers.get(context.switchToHttp().getRequest<IncomingMessage>()),
);
