import {
  BadRequestException,
  createParamDecorator,
  type ExecutionContext,
  ForbiddenException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { Request } from 'express';
import { InputError, parse, type Scenario } from '#domain';
import {
  checkEvents,
  collect,
  hintsSchema,
  LARGEST_FILE,
  loadEvents,
  type Reading,
  type SourceFile,
  tooLarge,
} from '#formats';
import { JSON_TYPES, jsonIn } from './json-body.js';

export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
export const FILE_TYPES = [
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
  refuseOtherSites(request);
  const bytes = await bodyOf(request);
  if (!request.is('multipart')) return { files: [{ name: 'body', bytes }], reading, notes };
  return { ...(await partsOf(bytes, request.get('content-type') ?? '')), reading, notes };
});

/** Unlike JSON, a form can be sent by any page that a dispatcher happens to have open. */
function refuseOtherSites(request: Request): void {
  const [site, origin] = [request.get('sec-fetch-site'), request.get('origin')];
  const hosts = [request.get('host'), request.get('x-forwarded-host')];
  const isOwn = site
    ? ['same-origin', 'none'].includes(site)
    : !origin || hosts.includes(URL.parse(origin)?.host ?? '');
  if (!isOwn) throw new ForbiddenException('Files are not taken from the pages of other sites.');
}

async function bodyOf(request: Request): Promise<Buffer> {
  try {
    if (Number(request.get('content-length')) > LARGEST_FILE) throw tooLarge(LARGEST_FILE);
    return await collect(request.iterator({ destroyOnReturn: false }));
  } catch (error) {
    request.resume();
    if (error instanceof InputError) throw new PayloadTooLargeException(error.within('body').message);
    throw new BadRequestException('body: was cut off');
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
  checkEvents(draft);
  return {
    batch: draft.value as unknown[],
    locate: (error, index) =>
      new InputError(error.within(`[${index}]`, '.').issues.map((issue) => draft.placed(issue))),
  };
}
