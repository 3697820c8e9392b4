import type { Command } from 'commander';

export function explainCommands(): Command[] {
  return [];
}
