import { z } from 'zod';
import { parse } from '#domain';

// The host is held to plain characters, because it is written into the content security policy.
const TILE_ADDRESS = /^https?:\/\/([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?\/\S*$/i;

const environmentSchema = z.object({
  LIFELINE_TILES: z
    .string()
    .refine(
      (address) =>
        TILE_ADDRESS.test(address) &&
        URL.canParse(address) &&
        ['{z}', '{x}', '{y}'].every((part) => address.includes(part)),
      'must look like https://host/path/{z}/{x}/{y}.png',
    )
    .optional(),
  LIFELINE_TILES_CREDIT: z.string().optional(),
  LIFELINE_PUBLIC_URL: z
    .string()
    .refine(
      (address) => /^https?:\/\/[^\s?#@]+$/i.test(address) && URL.canParse(address),
      'must look like https://relief.example or http://192.168.1.20:8080',
    )
    .transform((address) => new URL(address).href.replace(/\/*$/, '/'))
    .optional(),
});

/** A class, so that Nest can inject it. */
export class PageSettings {
  /** Raster tiles to lay over the built-in base map. */
  tiles?: string;
  tilesCredit?: string;
  /** Where drivers' phones reach Lifeline. It ends in a slash. */
  publicUrl?: string;
}

export function readPageSettings(environment: NodeJS.ProcessEnv): PageSettings {
  const given = parse(environmentSchema, Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  return {
    tiles: given.LIFELINE_TILES,
    tilesCredit: given.LIFELINE_TILES_CREDIT,
    publicUrl: given.LIFELINE_PUBLIC_URL,
  };
}

/** Has the browser refuse every request but those to the gateway and the tile server, and every inline script. */
export function securityPolicy({ tiles }: PageSettings): string {
  const tileServer = tiles ? ` ${new URL(tiles).origin}` : '';
  return [
    "default-src 'self'",
    `connect-src 'self'${tileServer}`,
    `img-src 'self' data: blob:${tileServer}`,
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}
