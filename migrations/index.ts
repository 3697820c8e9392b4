import { Operations1797552000000 } from './1797552000000-operations.js';
import { Introductions1797620000000 } from './1797620000000-introductions.js';
import { Recovery1797700000000 } from './1797700000000-recovery.js';
import { Tokens1797700100000 } from './1797700100000-tokens.js';
import { Jobs1797700200000 } from './1797700200000-jobs.js';
import { SupersededEvents1797700300000 } from './1797700300000-superseded-events.js';
import { Doubts1797800100000 } from './1797800100000-doubts.js';
import { JobOperations1797800110000 } from './1797800110000-job-operations.js';
import { SharedKafka1797800200000 } from './1797800200000-shared-kafka.js';
import { Lifecycle1797900020000 } from './1797900020000-lifecycle.js';
import { Calls1797900030000 } from './1797900030000-calls.js';
import { DriverKeys1797900040000 } from './1797900040000-driver-keys.js';
import { SettledHistory1797900010000 } from './1797900010000-settled-history.js';

/** In order. A released migration is never edited: a change to the schema is a new one. */
export const MIGRATIONS = [
  Operations1797552000000,
  Introductions1797620000000,
  Recovery1797700000000,
  Tokens1797700100000,
  Jobs1797700200000,
  SupersededEvents1797700300000,
  Doubts1797800100000,
  JobOperations1797800110000,
  SharedKafka1797800200000,
  SettledHistory1797900010000,
  Lifecycle1797900020000,
  Calls1797900030000,
  DriverKeys1797900040000,
];
