import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiExtension } from '@nestjs/swagger';
import { type Role, ROLES } from '#domain';

/** The least that a caller must be. `anyone` asks for no token, and `driver` for a driver's key, which no role has. */
export type Clearance = 'anyone' | 'driver' | Role;

export const CLEARANCE = Symbol('clearance');

export const ADMITTED: Record<Exclude<Clearance, 'driver'>, readonly Role[]> = {
  anyone: ROLES,
  viewer: ['viewer', 'dispatcher', 'admin'],
  feed: ['feed', 'dispatcher', 'admin'],
  dispatcher: ['dispatcher', 'admin'],
  admin: ['admin'],
};

/** Says who may call a route. A route without it is refused to everyone. */
export function Requires(clearance: Clearance): MethodDecorator {
  return applyDecorators(SetMetadata(CLEARANCE, clearance), ApiExtension('x-role', clearance));
}
