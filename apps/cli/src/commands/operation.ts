import { createInterface } from 'node:readline/promises';
import { Command } from 'commander';
import { InputError, lifecycleOf, type Transition } from '#domain';
import type { Store } from '#store';
import { dataFlag, unknownOperation, withStore } from '../database.js';
import { jsonFlag } from '../options.js';
import { print, printable, table } from '../terminal.js';

interface Flags {
  data: string;
  json?: boolean;
  reason?: string;
  confirm?: string;
  force?: boolean;
}

const TRANSITIONS: Record<Transition, { description: string; outcome: string }> = {
  end: {
    description: 'cancel what has not left, and take only reports from vehicles that are still out',
    outcome: 'has ended. A running planner now cancels what has not left; if none runs, the next to start does',
  },
  resume: { description: 'let an ended operation run on', outcome: 'is running, and gets a new plan' },
  archive: { description: 'put an ended operation away', outcome: 'is archived. It can be read, and takes no events' },
  restore: {
    description: 'bring an archived operation back, as an ended one',
    outcome: 'is restored, as an ended operation',
  },
};
const DELIVERY_WAIT_MS = 5000;

export function operationCommand(): Command {
  const about = (name: string) => new Command(name).argument('<id>', "the operation's id");
  const transitions = (Object.keys(TRANSITIONS) as Transition[]).map((name) => {
    const command = about(name).description(TRANSITIONS[name].description);
    if (name === 'end' || name === 'resume') command.option('--reason <text>', 'kept in the event log');
    return command.action((id: string, flags: Flags) => change(id, name, flags));
  });
  const operation = new Command('operation').description('list, end, resume, archive, restore and delete operations');
  for (const command of [
    new Command('list').description('list the operations, archived ones too').action(list),
    ...transitions,
    about('delete')
      .description('delete an ended or archived operation for good')
      .option('--confirm <id>', 'the id once more, instead of being asked for it')
      .option('--force', 'even if consumers lack some of its decisions')
      .action(remove),
  ])
    operation.addCommand(command.addOption(dataFlag()).addOption(jsonFlag()).exitOverride());
  return operation;
}

async function list({ data, json }: Flags): Promise<void> {
  const all = await withStore(data, async ({ operations }) => {
    const rows = [];
    for (const head of await operations.list()) {
      const { id, clock, lastVersion: version } = head;
      rows.push({ id, name: (await operations.scenarioOf(id))?.name, clock, version, ...lifecycleOf(head) });
    }
    return rows;
  });
  const rows = all.map(({ id, name = '', stage, clock, version }) => [id, name, stage, clock, String(version)]);
  print(json, all, () =>
    rows.length ? table([['Id', 'Name', 'Stage', 'Clock', 'Version'], ...rows]) : ['There are no operations.'],
  );
}

function change(id: string, transition: Transition, { data, json, reason }: Flags): Promise<void> {
  if (reason && reason.length > 1000) throw InputError.at('--reason', 'must have at most 1,000 characters');
  return withStore(data, async (store) => {
    const head = await store.lifecycles.change(id, transition, { author: 'command line', reason });
    if (!head) throw await unknownOperation(store, id);
    const name = await nameOf(store, id);
    print(json, { id, ...lifecycleOf(head) }, () => [`${name} ${TRANSITIONS[transition].outcome}.`]);
  });
}

function remove(id: string, { data, json, confirm, force }: Flags): Promise<void> {
  return withStore(data, async (store) => {
    if (!(await store.operations.find(id))) throw await unknownOperation(store, id);
    const name = await nameOf(store, id);
    if ((confirm ?? (await ask(`Deleting ${name} cannot be undone. Type its id, ${printable(id)}, to go on: `))) !== id)
      throw InputError.at('--confirm', `must be the operation's id, ${JSON.stringify(id)}; nothing was deleted`);
    const usesKafka = !!process.env.KAFKA_BROKERS;
    const deletion = await store.lifecycles.delete(id, { force, usesKafka, waitMs: DELIVERY_WAIT_MS });
    if (!deletion) throw await unknownOperation(store, id);
    const { events, versions, experiments, undelivered } = deletion;
    print(json, deletion, () => [
      `${name} is deleted (events: ${events}, versions: ${versions}, experiments: ${experiments}).`,
      ...(undelivered.cancellations
        ? ['warning: its planned dispatches were never cancelled; tell those who read its decisions']
        : []),
      ...(undelivered.decisions ? [`warning: ${undelivered.decisions} of its decisions never reached Kafka`] : []),
    ]);
  });
}

const nameOf = async ({ operations }: Store, id: string) => printable((await operations.scenarioOf(id))?.name || id);

async function ask(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return terminal.question(question).finally(() => terminal.close());
}
