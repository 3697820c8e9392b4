import type { Sheet } from '#report';

/** What a finished job gives. */
export interface Conclusion {
  result: object;
  html: string;
  csv: Uint8Array;
  /** For a terminal. Studies, and jobs that an earlier release finished, have no `answer`. */
  summary: { title: string; answer?: string; sheets: Sheet[]; remarks: string[] };
}

/** Makes the runs of one job, and may keep what they share. A part is stored as JSON. */
export interface JobRunner<Part> {
  run(index: number): Promise<Part>;
}

/** A kind of long work that falls into runs, which can be made in any order and in any process. */
export interface JobHandler<Work, Part> {
  open(work: Work): JobRunner<Part>;
  conclude(work: Work, parts: Part[]): Conclusion | Promise<Conclusion>;
}

/** Plain data that says all there is to know of a job. */
export interface Job {
  /** Which handler makes it. Stored jobs have it under this name. */
  trade: 'what-if' | 'study';
  name: string;
  /** What users call it, such as `sweep`. */
  kind: string;
  runs: number;
  work: object;
}
