import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';

type Decompress = (batch: Buffer) => Promise<Uint8Array>;

const require = createRequire(import.meta.url);
const { Snappy, LZ4, ZSTD } = kafkajs.CompressionTypes;

// Each is loaded for its first batch: lz4 is native code, which a platform that never meets lz4 need not have.
const DECOMPRESSORS: Record<number, Decompress> = {
  [Snappy]: (batch) => (require('kafkajs-snappy') as () => { decompress: Decompress })().decompress(batch),
  [LZ4]: async (batch) => (await import('lz4-napi')).decompressFrame(batch),
  [ZSTD]: async (batch) => (await import('fzstd')).decompress(batch),
};

/** Lets kafkajs read every compression that Kafka has; by itself it knows only gzip. */
export function registerCodecs(): void {
  for (const [type, decompress] of Object.entries(DECOMPRESSORS)) {
    const codec = { decompress: async (batch: Buffer) => Buffer.from(await decompress(batch)) };
    Object.assign(kafkajs.CompressionCodecs, { [type]: () => codec });
  }
}
