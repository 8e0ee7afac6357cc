import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

describe.each(engines)('a cascade from another table on %s', (engine) => {
  const app = fixture(engine, {
    sql: `create table orgs (id int primary key);
      create table teams (id int primary key, org_id int, foreign key (org_id) references orgs (id) on delete cascade);
      create table cats (id int primary key, team_id int, parent_id int, path varchar(99),
        foreign key (team_id) references teams (id) on delete cascade,
        foreign key (parent_id) references cats (id) on delete set null);
      create table pairs (ancestor_id int, descendant_id int, depth int, primary key (ancestor_id, descendant_id));
      insert into orgs values (1), (2);
      insert into teams values (1, 1), (2, 2)`,
    typeDefs: `type Query { cats: [Cat!]! }  type Org { id: ID! }  type Team { id: ID! }
      type Cat @tree(path: "path", closure: "pairs") { id: ID!  teamId: ID  parentId: ID  path: String }`,
    types: { Org: { mutations: true }, Cat: { mutations: true } },
  })

  test('leaves the paths and the closure of the rows that stay true', async () => {
    await app.data(`mutation {
      a: createCat(input: { id: 1, teamId: 1 }) { id }
      b: createCat(input: { id: 2, teamId: 2, parentId: 1 }) { id }
      c: createCat(input: { id: 3, teamId: 2, parentId: 2 }) { id }
      deleteOrg(id: 1)
    }`)
    expect(await app.data('{ cats { path } }')).toEqual({ cats: [{ path: '2' }, { path: '2.3' }] })
    const pairs = await app.database.rows('select ancestor_id, descendant_id, depth from pairs order by 1, 2')
    expect(pairs.map((row) => Object.values(row).join(' '))).toEqual(['2 2 0', '2 3 1', '3 3 0'])
  })
})

describe.each(engines.filter((engine) => familyOf(engine) !== 'mysql'))('a deferred foreign key on %s', (engine) => {
  const app = fixture(engine, {
    sql: `create table orgs (id int primary key);
      create table teams (id int primary key, org_id int references orgs deferrable initially deferred)`,
    typeDefs: 'type Query { teams: [Team!]! }  type Team { id: ID!  orgId: ID }',
    types: { Team: { mutations: true } },
  })

  test('refuses the input at commit, and nothing is written', async () => {
    expect(await app.error('mutation { createTeam(input: { id: 1, orgId: 9 }) { id } }')).toMatchObject({
      code: 'CONFLICT',
      message: 'input breaks a reference between rows.',
    })
    expect(await app.data('{ teams { id } }')).toEqual({ teams: [] })
  })
})
