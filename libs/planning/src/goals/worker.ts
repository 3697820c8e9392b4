import { serveJobs } from '#optimize';
import { findTradeOffs } from './trade-offs.js';

serveJobs(findTradeOffs);
