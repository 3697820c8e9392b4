import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { InputError, parse, ROLES, type Token, tokenRequestSchema } from '#domain';
import { dataFlag, withStore } from '../database.js';
import { jsonFlag } from '../options.js';
import { print, printable, table } from '../terminal.js';

interface TokenFlags {
  data: string;
  json?: boolean;
}

export function tokenCommand(): Command {
  const token = new Command('token').description('say who may use the services, and as what');
  for (const command of [
    new Command('create')
      .description('make a token and print it, this once; from the first one on, every caller needs one')
      .requiredOption('--name <name>', 'whose it is; the events that it sends bear this as their author')
      .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
      .action(create),
    new Command('list').description('list the tokens, revoked ones too').action(list),
    new Command('revoke')
      .description('end a token, with its sign-ins and its open streams')
      .argument('<id>', 'as `lifeline token list` shows it')
      .action(revoke),
    new Command('clear').description('forget every token, so that none is needed on loopback').action(clear),
  ])
    token.addCommand(command.addOption(dataFlag()).addOption(jsonFlag()).exitOverride());
  return token;
}

async function create({ data, json, ...given }: TokenFlags): Promise<void> {
  const wanted = parse(tokenRequestSchema, given);
  const made = await withStore(data, ({ tokens }) => tokens.create(wanted), { create: true });
  // Naming the place shows up a token that was made in the wrong folder, and so guards nothing.
  const place = process.env.DATABASE_URL ? 'the database of DATABASE_URL' : resolve(data);
  console.error(`Made ${titleOf(made)} in ${place}. It cannot be shown again.`);
  print(json, made, () => [made.token]);
}

async function list({ data, json }: TokenFlags): Promise<void> {
  const all = await withStore(data, ({ tokens }) => tokens.list());
  const rows = all.map(({ id, name, role, createdAt, revokedAt }) => [id, name, role, createdAt, revokedAt ?? '']);
  print(json, all, () =>
    rows.length ? table([['Id', 'Name', 'Role', 'Made', 'Revoked'], ...rows]) : ['There are no tokens.'],
  );
}

async function revoke(id: string, { data, json }: TokenFlags): Promise<void> {
  const revoked = await withStore(data, ({ tokens }) => tokens.revoke(id));
  // What was given is not repeated, since it may be the token itself.
  if (!revoked) throw InputError.at('id', 'no token has that id; `lifeline token list` shows them');
  print(json, revoked, () => [`Revoked ${titleOf(revoked)}`]);
}

async function clear({ data, json }: TokenFlags): Promise<void> {
  const forgotten = await withStore(data, ({ tokens }) => tokens.clear());
  print(json, { forgotten }, () => [`Tokens forgotten: ${forgotten}. On loopback, none is needed now.`]);
}

const titleOf = ({ id, name, role }: Token) => `the ${role} token ${id} of ${printable(name)}`;
