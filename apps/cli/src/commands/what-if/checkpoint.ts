import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import envPaths from 'env-paths';
import type { Job } from '#jobs';
import { printable } from '../../terminal.js';

const { version } = createRequire(import.meta.url)('#package') as { version: string };

/** The finished runs of a job, kept in the user's cache until all are done, so that asking again goes on from them. */
export class Checkpoint {
  readonly key: string;
  readonly parts = new Map<number, unknown>();
  private readonly folder = join(envPaths('lifeline', { suffix: '' }).cache, 'runs');
  private readonly path: string;
  private writable = true;

  constructor(job: Job) {
    this.key = createHash('sha256')
      .update(JSON.stringify([version, job]))
      .digest('hex');
    this.path = join(this.folder, `${this.key}.jsonl`);
    for (const line of existsSync(this.path) ? readFileSync(this.path, 'utf8').split('\n') : []) {
      try {
        const [index, part] = JSON.parse(line) as [number, unknown];
        this.parts.set(index, part);
      } catch {
        // A crash cut this line short, so its run is made again.
      }
    }
  }

  note(index: number, part: unknown): void {
    const line = JSON.stringify([index, part]);
    // As it would be read back, so that a resumed job ends exactly like an unbroken one.
    this.parts.set(index, (JSON.parse(line) as unknown[])[1]);
    if (!this.writable) return;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      appendFileSync(this.path, `\n${line}`);
    } catch (error) {
      this.writable = false;
      console.error(printable(`warning: finished runs cannot be kept for a restart: ${(error as Error).message}`));
    }
  }

  discard(): void {
    if (this.writable) rmSync(this.path, { force: true });
  }
}
