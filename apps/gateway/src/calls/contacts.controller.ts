import { Controller, Get, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import {
  type Contact,
  type ContactList,
  contactListSchema,
  contactSchema,
  type DirectoryEntry,
  parse,
  readAll,
  record,
} from '#domain';
import { hintsSchema, workbooks, writers } from '#formats';
import { dispatchesOf } from '#operation';
import { CalledBy, type Caller, Requires } from '#service';
import { Store } from '#store';
import { fileStem } from '../file-stem.js';
import { ApiQueryOf, described } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { type Upload, Uploaded, WORKBOOK_TYPE } from '../upload.js';
import { contactTable, readContacts } from './contact-table.js';
import { contactChecker, contactsFor, directoryOf } from './directory.js';

const fileQuery = record({ format: z.enum(['xlsx', 'csv']).default('xlsx') });

@ApiTags('Calls')
@Controller('api/scenarios/:id/contacts')
export class ContactsController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
  ) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'The contacts, and all that can have one. A viewer gets no phone numbers' })
  @ApiOkResponse(described(contactListSchema))
  async list(@Param('id') id: string, @CalledBy() caller: Caller): Promise<ContactList> {
    const directory = await this.directory(id);
    return { contacts: contactsFor(caller, await this.store.calls.contacts(id)), directory };
  }

  @Get('file')
  @Requires('dispatcher')
  @ApiOperation({ summary: 'The contacts as a table to fill in, with a row for every fleet, vehicle and place' })
  @ApiQueryOf(fileQuery)
  @ApiProduces(WORKBOOK_TYPE, 'text/csv')
  async file(@Param('id') id: string, @Query() query: unknown, @Res() response: Response): Promise<void> {
    const { format } = parse(fileQuery, query);
    const table = contactTable(await this.directory(id), await this.store.calls.contacts(id));
    const bytes = format === 'csv' ? (await writers()).writeCsv(table) : (await workbooks()).writeWorkbook([table]);
    response.attachment(`${fileStem(id)}-contacts.${format}`).send(Buffer.from(bytes));
  }

  @Post()
  @Requires('dispatcher')
  @HttpCode(200)
  @ApiOperation({
    summary: 'Set contacts from JSON, CSV or a workbook; if any is refused, none is stored',
    description: 'The others stay. In JSON, one with no name, phone or language is removed.',
  })
  @ApiQueryOf(hintsSchema.pick({ encoding: true }))
  @ApiBody(described(z.union([contactSchema, z.array(contactSchema)])))
  async set(@Param('id') id: string, @Uploaded() upload: Upload): Promise<{ stored: number; notes: string[] }> {
    const { json, files, reading, notes } = upload;
    const directory = await this.directory(id);
    const contacts =
      json === undefined
        ? await readContacts(files, reading, directory, await this.store.calls.contacts(id))
        : contactsIn(json, directory);
    await this.store.calls.setContacts(id, contacts);
    return { stored: contacts.length, notes };
  }

  private async directory(id: string): Promise<DirectoryEntry[]> {
    const { operation } = await this.reader.read(id);
    return directoryOf(operation.conditions, dispatchesOf(operation));
  }
}

function contactsIn(json: unknown, directory: DirectoryEntry[]): Contact[] {
  const check = contactChecker(directory);
  const read = (sent: unknown) => check(parse(contactSchema, sent));
  return Array.isArray(json) ? readAll(json, read, (error, _, index) => error.within(`[${index}]`, '.')) : [read(json)];
}
