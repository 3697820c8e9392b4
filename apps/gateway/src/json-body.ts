import {
  BadRequestException,
  createParamDecorator,
  type ExecutionContext,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { Request } from 'express';
import { InputError } from '#domain';
import { ExcessiveJson, readJson } from '#formats';

export const JSON_TYPES = ['application/json', 'application/*+json'];

/** The request's body, parsed but not yet validated. */
export const JsonBody = createParamDecorator((_: unknown, context: ExecutionContext): unknown => {
  const request = context.switchToHttp().getRequest<Request>();
  if (request.is(JSON_TYPES) === false)
    throw new UnsupportedMediaTypeException('Send the body with "Content-Type: application/json".');
  return jsonIn(request);
});

export function jsonIn(request: Request): unknown {
  try {
    return readJson(Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0));
  } catch (error) {
    if (error instanceof ExcessiveJson) throw error.within('body');
    throw error instanceof InputError ? new BadRequestException(error.within('body').message) : error;
  }
}
