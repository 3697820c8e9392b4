import type { Explanation } from '#domain';
import { serveJobs } from '#optimize';
import { explain, type ExplainJob } from './explain.js';

serveJobs<ExplainJob, Explanation>(async (job, report) => report(await explain(job)));
