import type { Command } from 'commander';

export function exportModelCommands(): Command[] {
  return [];
}
