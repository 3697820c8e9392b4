import { ServiceUnavailableException } from '@nestjs/common';
import { type Keys, KEYS_FRESH_MS, type Tokens } from '#store';
import { inTime } from '../in-time.js';

const PATIENCE_MS = { reading: 3000, writing: 20_000 };

/** The keys that are valid now. All requests share one look at Postgres, so a wrong key costs it nothing. */
export class Keyring {
  private look?: { at: number; keys: Promise<Keys | undefined> };
  private latest: { at: number; keys: Keys };

  constructor(
    private readonly tokens: Tokens,
    keys: Keys,
  ) {
    this.latest = { at: -Infinity, keys };
  }

  get lastKnown(): Keys {
    return this.latest.keys;
  }

  /** The metrics matter most while Postgres is away, so a reader is then judged by the keys last seen. */
  async forReading(): Promise<Keys> {
    return (await this.fresh(PATIENCE_MS.reading)) ?? this.lastKnown;
  }

  async forWriting(): Promise<Keys> {
    const keys = await this.fresh(PATIENCE_MS.writing);
    if (!keys) throw new ServiceUnavailableException('Postgres does not answer. Nothing was stored; send it again.');
    return keys;
  }

  private async fresh(patienceMs: number): Promise<Keys | undefined> {
    const at = performance.now();
    if (at - this.latest.at < KEYS_FRESH_MS) return this.lastKnown;
    if (!this.look || at - this.look.at >= KEYS_FRESH_MS) this.look = { at, keys: this.read(at) };
    return inTime(this.look.keys, patienceMs, undefined);
  }

  private async read(at: number): Promise<Keys | undefined> {
    const keys = await this.tokens.keys().catch(() => undefined);
    if (keys && at > this.latest.at) this.latest = { at, keys };
    return keys;
  }
}
