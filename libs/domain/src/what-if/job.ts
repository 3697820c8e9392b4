/** What the HTTP API tells of an experiment. */
export interface JobStatus {
  id: string;
  name: string;
  /** `compare`, `sweep`, `stress`, `weak-points` or `study`. */
  kind: string;
  /** The operations that it was run on; none for a study, or a scenario that was given in full. */
  operations: string[];
  state: 'queued' | 'running' | 'done' | 'cancelled' | 'failed';
  runs: number;
  finishedRuns: number;
  /** Null until a run has finished, and once the experiment is over. */
  secondsLeft: number | null;
  createdAt: string;
  /** Why it failed. */
  error: string | null;
}
