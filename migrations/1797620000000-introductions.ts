import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Events can bring nodes, links, fleets and dispatches into being, as they could demands. */
export class Introductions1797620000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE events ADD introduces text;
      UPDATE events SET introduces = 'demand' WHERE stated_demand IS NOT NULL;
      ALTER TABLE events DROP stated_demand;
      CREATE INDEX events_introducing ON events (operation_id, introduces) WHERE introduces IS NOT NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE events ADD stated_demand text;
      UPDATE events SET stated_demand = event -> 'data' ->> 'id' WHERE introduces = 'demand';
      ALTER TABLE events DROP introduces;
      CREATE INDEX events_stating_demands ON events (operation_id) WHERE stated_demand IS NOT NULL;
    `);
  }
}
