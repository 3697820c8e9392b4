import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiExtension } from '@nestjs/swagger';

/** The least that a caller must be. `feed` admits feeds and dispatchers, and `anyone` asks for no token. */
export type Clearance = 'anyone' | 'viewer' | 'feed' | 'dispatcher' | 'admin';

export const CLEARANCE = Symbol('clearance');

/** Says who may call a route. A route without it is refused to everyone. */
export function Requires(clearance: Clearance): MethodDecorator {
  return applyDecorators(SetMetadata(CLEARANCE, clearance), ApiExtension('x-role', clearance));
}
