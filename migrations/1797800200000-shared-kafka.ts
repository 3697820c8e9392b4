import type { MigrationInterface, QueryRunner } from 'typeorm';

/** A refused message can wait for the event that it depends on, and decisions that Kafka has lost can be sent again. */
export class SharedKafka1797800200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE siding ADD refusal text, ADD refused_after integer;
      ALTER TABLE decisions ADD resent boolean NOT NULL DEFAULT false, ADD imported boolean NOT NULL DEFAULT false;
      CREATE TABLE decision_topic (ends bigint[] NOT NULL);
      INSERT INTO decision_topic VALUES ('{}');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE decision_topic;
      ALTER TABLE decisions DROP resent, DROP imported;
      ALTER TABLE siding DROP refusal, DROP refused_after;
    `);
  }
}
