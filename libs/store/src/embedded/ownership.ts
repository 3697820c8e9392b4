import { lchownSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Postgres refuses to run as root, so under root it runs as `nobody`. */
export const POSTGRES_USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;

export function isOpenToOthers(folder: string): boolean {
  const parent = dirname(folder);
  return (statSync(folder).mode & 0o001) !== 0 && (parent === folder || isOpenToOthers(parent));
}

/** Gives a folder with all in it to the Postgres user. The folder comes last, and so shows that the rest is done. */
export function handOver(folder: string): void {
  if (!POSTGRES_USER) return;
  const { uid, gid } = POSTGRES_USER;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) handOver(join(folder, entry.name));
    else lchownSync(join(folder, entry.name), uid, gid);
  }
  lchownSync(folder, uid, gid);
}

/** Postgres opens only its own user's data. A copy that root has made is root's, and is handed over. */
export function claimCluster(cluster: string): void {
  const owner = statSync(cluster, { throwIfNoEntry: false })?.uid;
  const own = POSTGRES_USER?.uid ?? process.getuid?.() ?? owner;
  if (owner === undefined || owner === own) return;
  if (POSTGRES_USER && owner === 0) return handOver(cluster);
  throw new Error(
    `${dirname(cluster)} holds another user's data; run Lifeline as that user, make the folder yours with chown -R, or choose another with --data`,
  );
}
