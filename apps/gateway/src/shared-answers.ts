import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { Store } from '#store';

interface Answer {
  json: Buffer;
  etag: string;
  gzipped?: Promise<Buffer>;
}

// Every open page asks for a new version within a second or two.
const KEPT_MS = 3000;
const MOST_BYTES = 64 * 2 ** 20;

/** Makes a large answer once for all who ask for it at about the same time. Slow readers share its bytes too. */
@Injectable()
export class SharedAnswers {
  private readonly answers = new Map<string, Promise<Answer>>();
  private bytes = 0;

  constructor(private readonly store: Store) {}

  /** `key` must name all that the answer depends on, but for the generation of the route's operation. */
  async send(response: Response, key: unknown[], make: () => object | Promise<object>): Promise<void> {
    const { id } = response.req.params;
    const name = JSON.stringify([typeof id === 'string' && (await this.store.operations.generationOf(id)), key]);
    const answer = await (this.answers.get(name) ?? this.share(name, make));
    response.type('json').vary('Accept-Encoding').set('ETag', answer.etag);
    if (response.req.acceptsEncodings('gzip', 'identity') !== 'gzip') return void response.send(answer.json);
    const gzipped = await (answer.gzipped ??= promisify(gzip)(answer.json, { level: 3 }));
    response.set('Content-Encoding', 'gzip').send(gzipped);
  }

  private share(name: string, make: () => object | Promise<object>): Promise<Answer> {
    const answer = Promise.resolve().then(make).then(answerOf);
    this.answers.set(name, answer);
    answer.then(
      ({ json: { length } }) => {
        this.bytes += length;
        const forget = () => {
          this.answers.delete(name);
          this.bytes -= length;
        };
        if (this.bytes > MOST_BYTES) forget();
        else setTimeout(forget, KEPT_MS).unref();
      },
      () => this.answers.delete(name),
    );
    return answer;
  }
}

function answerOf(value: object): Answer {
  const json = Buffer.from(JSON.stringify(value));
  return { json, etag: `W/"${createHash('sha1').update(json).digest('base64url')}"` };
}
