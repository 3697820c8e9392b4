import { serveJobs } from '#optimize';
import { solve } from './solve.js';

serveJobs(solve);
