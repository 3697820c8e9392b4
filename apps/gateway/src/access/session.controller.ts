import { BadRequestException, Controller, Delete, Get, HttpCode, Logger, Post, Req, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { type Session, sessionSchema } from '#domain';
import { bearerOf, CalledBy, type Caller, forgetSession, keepSession, Requires, sessionOf } from '#service';
import { Store } from '#store';
import { described } from '../openapi.js';

@ApiTags('Access')
@Controller('api/session')
export class SessionController {
  private readonly logger = new Logger('Access');

  constructor(private readonly store: Store) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: "The caller's name and role" })
  @ApiOkResponse(described(sessionSchema))
  current(@CalledBy() { token, role }: Caller): Session {
    return { name: token?.name ?? null, role };
  }

  @Post()
  @Requires('viewer')
  @ApiOperation({ summary: 'Sign a browser in: the bearer token is exchanged for a cookie' })
  @ApiCreatedResponse(described(sessionSchema))
  async signIn(
    @CalledBy() caller: Caller,
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Session> {
    if (caller.token) {
      if (!bearerOf(request)) throw new BadRequestException('A session cannot renew itself; send the token.');
      keepSession(request, response, await this.store.tokens.signIn(caller.token.id));
      this.logger.log(`${caller.token.name} signed in from ${request.socket.remoteAddress}`);
    }
    return this.current(caller);
  }

  @Delete()
  @Requires('anyone')
  @HttpCode(204)
  @ApiOperation({ summary: 'Sign a browser out' })
  async signOut(
    @CalledBy() caller: Caller | undefined,
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    const secret = sessionOf(request);
    if (caller && secret) await this.store.tokens.signOut(secret);
    forgetSession(request, response);
  }
}
