import { defineSchema, field, many, one } from 'landfall';
import { describe, expect, test } from 'vitest';
import { startServer } from '../support/server';
import { Holder } from './holder';

const office = defineSchema({
  version: 1,
  collections: {
    teams: {
      fields: { id: field.integer(), name: field.text() },
      relations: { members: many('members', { id: 'team' }) },
    },
    members: { key: ['team', 'person'], fields: { team: field.integer(), person: field.text() } },
    tasks: {
      fields: { id: field.integer(), team: field.integer().nullable(), text: field.text() },
      relations: { owner: one('teams', { team: 'id' }), members: many('members', { team: 'team' }) },
    },
  },
});

const RULES = {
  'at one remove': (person: string) => ({ members: { some: { person } } }),
  'at two removes': (person: string) => ({ owner: { is: { members: { some: { person } } } } }),
};

describe.each(Object.entries(RULES))('a rule that reaches the team through a membership, %s', (_, rule) => {
  /** Ada and Bob are in team 1, and each stranger in a team of their own. Each team has the task of its number. */
  async function startOffice(strangers = 0) {
    const server = await startServer(office, { rules: { tasks: { read: ({ id }) => rule(id as string) } } });
    await server.sql(`
      INSERT INTO teams SELECT n, 'Team' FROM generate_series(1, 20) n;
      INSERT INTO tasks SELECT n, n, 'Task' FROM generate_series(1, 20) n;
      INSERT INTO members VALUES (1, 'ada'), (1, 'bob');
      INSERT INTO members SELECT n + 1, 'stranger' || n FROM generate_series(1, ${strangers}) n`);
    const join = (person: string) => new Holder(server, person, { collection: 'tasks' }).fetch();
    const holding = (pulls: number) => expect.poll(() => server.counter('held_pulls')).toBe(pulls);
    return { ...server, join, holding };
  }

  test('a write wakes only the members, and is judged in memory', async () => {
    const { join, holding, sql, counter } = await startOffice(10);
    const people = ['ada', 'bob', ...Array.from({ length: 10 }, (_, i) => `stranger${i + 1}`)];
    const holders = await Promise.all(people.map(join));
    const pulls = holders.map((holder) => holder.pull(25_000));
    await holding(12);
    const judged = await counter('pulls_judged_in_memory_total');
    await sql(`INSERT INTO members VALUES (15, 'newcomer'); UPDATE teams SET name = 'Renamed' WHERE id = 16;
      INSERT INTO tasks VALUES (21, 1, 'New'), (22, NULL, 'Nobody’s')`);
    await Promise.all(pulls.slice(0, 2));
    expect(holders.slice(0, 2).map(({ ids }) => ids)).toEqual(Array(2).fill(['1', '21']));
    expect([await counter('pull_wakes_total'), await counter('held_pulls')]).toEqual([2, 10]);
    expect((await counter('pulls_judged_in_memory_total')) - judged).toBe(2);
  });

  test('a held pull follows its user into a team and out of one', async () => {
    const { join, holding, sql } = await startOffice();
    const ada = await join('ada');
    const after = async (text: string) => {
      const pull = ada.pull(25_000);
      await holding(1);
      await sql(text);
      return [Boolean((await pull).accessChanged), ada.ids];
    };
    expect(await after("INSERT INTO members VALUES (2, 'ada')")).toEqual([true, ['1', '2']]);
    expect(await after("INSERT INTO tasks VALUES (21, 2, 'New')")).toEqual([false, ['1', '2', '21']]);
    expect(await after("UPDATE members SET person = 'eve' WHERE team = 2")).toEqual([true, ['1']]);
    const moved = "UPDATE tasks SET text = 'Secret' WHERE team = 2; INSERT INTO tasks VALUES (22, 1, 'New')";
    expect(await after(moved)).toEqual([false, ['1', '22']]);
  });

  test('a device that synced while its user was out of the team gets the rows when they are back', async () => {
    const { join, sql } = await startOffice();
    const phone = await join('ada');
    await phone.pull();
    await sql("DELETE FROM members WHERE person = 'ada'");
    const laptop = await join('ada');
    await sql("INSERT INTO members VALUES (1, 'ada')");
    expect(laptop.ids).toEqual([]);
    await Promise.all([phone.pull(), laptop.pull()]);
    expect([phone.ids, laptop.ids]).toEqual([['1'], ['1']]);
  });

  test("members of the same teams do not get each other's rows where the rule also names one team", async () => {
    const read = ({ id }: any) => ({ team: id === 'ada' ? 1 : 2, ...rule(id) });
    const server = await startServer(office, { rules: { tasks: { read } } });
    await server.sql(`INSERT INTO teams VALUES (1, ''), (2, '');
      INSERT INTO members VALUES (1, 'ada'), (2, 'ada'), (1, 'bob'), (2, 'bob')`);
    const holders = await Promise.all(
      ['ada', 'bob'].map((id) => new Holder(server, id, { collection: 'tasks' }).fetch()),
    );
    await server.sql("INSERT INTO tasks VALUES (1, 1, ''), (2, 2, '')");
    for (const holder of holders) await holder.pull();
    expect(holders.map(({ ids }) => ids)).toEqual([['1'], ['2']]);
  });

  test('a truncated table of members hides everything', async () => {
    const { join, holding, sql } = await startOffice();
    const ada = await join('ada');
    const pull = ada.pull(25_000);
    await holding(1);
    await sql("TRUNCATE members; UPDATE tasks SET text = 'Secret'");
    expect(JSON.stringify(await pull)).not.toContain('Secret');
    expect(ada.ids).toEqual([]);
  });

  test('a user in more teams than a list holds still gets the changes of each', async () => {
    const { join, holding, sql } = await startOffice();
    await sql(`INSERT INTO teams SELECT n, 'Team' FROM generate_series(21, 700) n;
      INSERT INTO members SELECT n, 'admin' FROM generate_series(20, 700) n`);
    const admin = await join('admin');
    const pull = admin.pull(25_000);
    await holding(1);
    await sql("INSERT INTO tasks VALUES (21, 700, 'New'), (22, 19, 'Secret')");
    await pull;
    expect(admin.ids).toEqual(['20', '21']);
  });
});
