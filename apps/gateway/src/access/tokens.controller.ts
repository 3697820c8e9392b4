import { ConflictException, Controller, Delete, Get, Logger, NotFoundException, Param, Post } from '@nestjs/common';
import { ApiBody, ApiCreatedResponse, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { parse, type Token, tokenRequestSchema, tokenSchema } from '#domain';
import { CalledBy, type Caller, Requires } from '#service';
import { Store } from '#store';
import { JsonBody } from '../json-body.js';
import { described } from '../openapi.js';

@ApiTags('Access')
@Controller('api/tokens')
export class TokensController {
  private readonly logger = new Logger('Access');

  constructor(private readonly store: Store) {}

  @Post()
  @Requires('admin')
  @ApiOperation({ summary: 'Make a token; this answer is the only place where it is ever shown' })
  @ApiBody(described(tokenRequestSchema))
  @ApiCreatedResponse(described(tokenSchema.extend({ token: z.string() })))
  async create(@JsonBody() body: unknown, @CalledBy() caller: Caller): Promise<Token> {
    const wanted = parse(tokenRequestSchema, body);
    if (!caller.token && wanted.role !== 'admin')
      throw new ConflictException("Make an admin's token first: from then on, this route needs one.");
    return this.noted('made', await this.store.tokens.create(wanted), caller);
  }

  @Get()
  @Requires('admin')
  @ApiOperation({ summary: 'List the tokens, revoked ones too' })
  @ApiOkResponse(described(z.array(tokenSchema)))
  list(): Promise<Token[]> {
    return this.store.tokens.list();
  }

  @Delete(':id')
  @Requires('admin')
  @ApiOperation({ summary: 'Revoke a token by its id, which also ends its sessions and its streams' })
  @ApiOkResponse(described(tokenSchema))
  async revoke(@Param('id') id: string, @CalledBy() caller: Caller): Promise<Token> {
    const token = await this.store.tokens.revoke(id);
    if (!token) throw new NotFoundException('No token has that id.');
    return this.noted('revoked', token, caller);
  }

  private noted(verb: string, token: Token, caller: Caller): Token {
    this.logger.log(
      `${caller.token?.name ?? 'This computer'} ${verb} ${token.role} token ${token.id} of ${token.name}`,
    );
    return token;
  }
}
