import {
  BadRequestException,
  createParamDecorator,
  type ExecutionContext,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { Request } from 'express';
import { InputError, parse, type Scenario } from '#domain';
import { checkEvents, collect, hintsSchema, loadEvents, type Reading, type SourceFile } from '#formats';
import { bodyTooLarge, makeRoomFor } from './body-limits.js';
import { JSON_TYPES, jsonIn } from './json-body.js';

export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const FILE_TYPES = [
  'multipart/form-data',
  WORKBOOK_TYPE,
  'text/csv',
  'text/tab-separated-values',
  'text/xml',
  ...['xml', '*+xml', 'x-ndjson', 'jsonl', 'zip', 'gzip', 'octet-stream'].map((type) => `application/${type}`),
];

/** The files of a request: its body, or the parts of its form. */
export interface Upload {
  files: SourceFile[];
  /** The form's part named `mapping`. */
  mapping?: SourceFile;
  /** The body, if it was sent as JSON. */
  json?: unknown;
  reading: Reading;
  /** What reading has skipped or assumed so far. */
  notes: string[];
}

export const Uploaded = createParamDecorator(async (_: unknown, context: ExecutionContext): Promise<Upload> => {
  const request = context.switchToHttp().getRequest<Request>();
  const notes: string[] = [];
  const reading = { hints: parse(hintsSchema.strip(), request.query), note: (text: string) => void notes.push(text) };
  if (request.is(JSON_TYPES) !== false)
    return { json: jsonIn(request), files: [{ name: 'body.json', bytes: request.body as Buffer }], reading, notes };
  if (!request.is(FILE_TYPES))
    throw new UnsupportedMediaTypeException(
      'Send the body with "Content-Type: application/json", as application/octet-stream, or as files in multipart/form-data.',
    );
  const bytes = await bodyOf(request);
  if (!request.is('multipart')) return { files: [{ name: 'body', bytes }], reading, notes };
  return { ...(await partsOf(bytes, request.get('content-type') ?? '')), reading, notes };
});

async function bodyOf(request: Request): Promise<Buffer> {
  makeRoomFor(request);
  try {
    return await collect(request.iterator({ destroyOnReturn: false }));
  } catch (error) {
    request.resume();
    throw error instanceof InputError ? bodyTooLarge() : new BadRequestException('body: was cut off');
  }
}

async function partsOf(body: Buffer, type: string): Promise<Pick<Upload, 'files' | 'mapping'>> {
  const form = await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => {
    throw new BadRequestException('body: is not a valid multipart form');
  });
  const upload: Pick<Upload, 'files' | 'mapping'> = { files: [] };
  for (const [field, part] of form) {
    const isText = typeof part === 'string';
    const file = {
      name: isText ? field : part.name,
      bytes: isText ? Buffer.from(part) : Buffer.from(await part.arrayBuffer()),
    };
    if (field === 'mapping') upload.mapping = file.bytes.length ? file : undefined;
    else if (isText) throw InputError.at(field, 'is not a file; settings go in the query');
    else if (file.name || file.bytes.length) upload.files.push(file);
  }
  if (!upload.files.length) throw InputError.at('', 'The form holds no file.');
  return upload;
}

const MOST_EVENTS = 50_000;

export interface SentEvents {
  batch: unknown[];
  /** Places a mistake in one of them: at its index, line or cell. */
  locate: (error: InputError, index: number) => InputError;
}

/** The events in an upload, as CloudEvents in JSON. */
export async function sentEvents({ json, files, reading }: Upload, scenario: Scenario): Promise<SentEvents> {
  const draft = await loadEvents(files, reading, scenario);
  if (json !== undefined) {
    draft.places.clear();
    if (!Array.isArray(json)) draft.places.set('[0]', { place: '' });
  }
  if ((draft.value as unknown[]).length > MOST_EVENTS)
    throw new PayloadTooLargeException(`body: holds more than ${MOST_EVENTS} events; send them in several requests`);
  checkEvents(draft);
  return {
    batch: draft.value as unknown[],
    locate: (error, index) =>
      new InputError(error.within(`[${index}]`, '.').issues.map((issue) => draft.placed(issue))),
  };
}
