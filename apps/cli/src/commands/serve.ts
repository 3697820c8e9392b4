import { Command } from 'commander';
import { wholeUpTo } from '../options.js';
import type { ServeFlags } from '../platform.js';

export function serveCommand(): Command {
  return new Command('serve')
    .description('run all services in one process, with embedded Postgres unless DATABASE_URL is set')
    .option('--port <n>', 'the port to listen on; 0 picks a free one (default: PORT, or 8080)', wholeUpTo(65_535))
    .option('--data <folder>', 'where embedded Postgres keeps its data', '.lifeline')
    .option('--example', 'load the earthquake exercise and the flood example if there is no operation yet')
    .option('--open', 'open the dashboard in the browser, when run from a terminal')
    .action(async (flags: ServeFlags) => {
      // Loaded late, because Nest and TypeORM would add a second to the start of every other command.
      const { serve } = await import('../platform.js');
      await serve(flags);
    });
}
