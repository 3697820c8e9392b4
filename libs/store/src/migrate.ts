import { type DataSource, MigrationExecutor } from 'typeorm';
import { MIGRATIONS } from '#migrations';

const MIGRATION_LOCK = 0x11fe0001;

/** Services start together, so the first one migrates while the others wait. It is all one transaction. */
export function migrate(database: DataSource): Promise<void> {
  return database.transaction('READ COMMITTED', async (manager) => {
    await manager.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
    const executor = new MigrationExecutor(database, manager.queryRunner);
    const refusal = newerMigration((await executor.getExecutedMigrations()).map(({ name }) => name));
    if (refusal) throw new Error(refusal);
    await executor.executePendingMigrations();
  });
}

/** The reason to leave a database alone, if it has had a migration that this version does not know. */
export function newerMigration(executed: string[]): string | undefined {
  const newer = executed.find((name) => !MIGRATIONS.some((known) => known.name === name));
  return newer && `the database was migrated by a newer Lifeline (${newer}); upgrade this one`;
}
