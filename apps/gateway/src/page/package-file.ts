import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('#package'));

/** The path of something that ships with Lifeline, wherever it is installed. */
export const packageFile = (...parts: string[]): string => join(ROOT, ...parts);
