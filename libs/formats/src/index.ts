export * from './documents.js';
export type { Draft } from './draft.js';
export * from './event-file.js';
export { type Mapping, mappingSchema, readMapping } from './feeds/mapping.js';
export type { FeedContext } from './feeds/notice.js';
export type { CapPage, FeedReport, Page } from './feeds/read-feed.js';
export * from './json.js';
export * from './json-schemas.js';
export type { DocumentKind, Kind } from './kinds.js';
export * from './operation-file/index.js';
export {
  collect,
  fold,
  type Hints,
  hintsSchema,
  LARGEST_FILE,
  quoted,
  type Reading,
  type SourceFile,
  tooLarge,
  within,
} from './reading.js';
export type { Cell, Row, Sheet } from './tables/sheet.js';
export { isTableFile } from './text.js';
export { decodeAsTold } from './told-encoding.js';
export type { Exportable, FileFormat } from './writing.js';

// These bring heavy libraries with them, so they load when they are first used.
export const feedReaders = () => import('./feeds/read-feed.js');
export const looseTimes = () => import('./loose-times.js');
export const plainTables = () => import('./tables/plain-tables.js');
export const speedTables = () => import('./speed-table.js');
export const writers = () => import('./writing.js');
export const starterWorkbook = async () => (await import('./starter.js')).starterWorkbook();
export const workbooks = () => import('./tables/workbook.js');
