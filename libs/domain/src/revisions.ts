import type { ScenarioFile } from './scenario.js';
import type { TableName } from './table-events.js';

export { misloaded } from './check/misloaded.js';
export { fixedFieldAdvice } from './input/table-checks.js';
export * from './horizon.js';
export type { WrittenLink } from './link-estimates.js';
export * from './recurring.js';
export * from './table-events.js';
export * from './tables.js';

/** An operation's tables for the forms that correct them: with withdrawn rows, and of the demands those that recur. */
export interface TablesView {
  tables: Omit<ScenarioFile, 'supplies' | 'roads'>;
  withdrawn: Partial<Record<TableName, string[]>>;
}

/** What a revised file would change in a running operation. */
export interface RevisionPreview {
  /** Names these very changes. Applying takes it, and is refused if they have come to differ. */
  preview: string;
  changes: { text: string; caution?: string }[];
  /** Where the file differs, and the operation stays as it is. */
  kept: string[];
  notes: string[];
}
