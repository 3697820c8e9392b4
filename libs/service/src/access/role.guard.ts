import { type CanActivate, type ExecutionContext, ForbiddenException, UnauthorizedException } from '@nestjs/common';
import type { Request } from 'express';
import { DRIVER_KEY_PREFIX, type DriverKeys } from '#store';
import type { Throttle } from '../throttle.js';
import { callerOf } from './caller.js';
import { drivers } from './driver.js';
import { bearerOf } from './gate.js';
import { ADMITTED, CLEARANCE, type Clearance } from './requires.js';

/** Holds each caller to what the route `@Requires`. */
export class RoleGuard implements CanActivate {
  constructor(
    private readonly throttle: Throttle,
    private readonly driverKeys: DriverKeys,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const clearance = Reflect.getMetadata(CLEARANCE, context.getHandler()) as Clearance | undefined;
    if (!clearance) throw new ForbiddenException('This route declares no role, so nobody may call it.');
    if (clearance === 'anyone') return true;
    const request = context.switchToHttp().getRequest<Request>();
    if (clearance === 'driver') return this.admitDriver(request);
    const caller = callerOf(request);
    if (!caller) {
      // Only wrong tokens are counted, so that nobody can keep a room of dashboards from their sign-in.
      if (!bearerOf(request))
        throw new UnauthorizedException('Sign in, or send a token as "Authorization: Bearer TOKEN".');
      await this.throttle.countRefusal(request);
      if (bearerOf(request)?.startsWith(DRIVER_KEY_PREFIX))
        throw new UnauthorizedException("A driver's key opens only the driver's page.");
      throw new UnauthorizedException('This token is unknown or has been revoked.');
    }
    if (ADMITTED[clearance].includes(caller.role)) return true;
    throw new ForbiddenException(`This needs the role ${ADMITTED[clearance].join(' or ')}; yours is ${caller.role}.`);
  }

  private async admitDriver(request: Request): Promise<boolean> {
    const key = bearerOf(request);
    if (!key?.startsWith(DRIVER_KEY_PREFIX))
      throw new UnauthorizedException('Send a driver\'s key as "Authorization: Bearer KEY".');
    const driver = await this.driverKeys.use(key);
    if (!driver) {
      await this.throttle.countRefusal(request);
      throw new UnauthorizedException("This driver's key is unknown, has expired or has been revoked.");
    }
    drivers.set(request, driver);
    return true;
  }
}
