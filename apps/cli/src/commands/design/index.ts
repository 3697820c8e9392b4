import type { Command } from 'commander';

export function designCommands(): Command[] {
  return [];
}
