import { Controller, Get } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Requires } from '#service';
import { topicsDocument } from './topics-document.js';

@ApiTags('Documents')
@Controller('api')
export class DocumentsController {
  private topics?: object;

  @Get('asyncapi.json')
  @Requires('anyone')
  @ApiOperation({ summary: 'The Kafka topics and their messages, as an AsyncAPI document' })
  asyncApi(): object {
    return (this.topics ??= topicsDocument());
  }
}
