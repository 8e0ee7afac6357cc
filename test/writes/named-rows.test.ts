// A key that is written as a plain value, where a row that names another makes a policy show it.
import { belongsTo, belongsToJson, belongsToMany, hasMany, hasManyJson, morphMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const me = { user_id: { eq: 1 } }
const twoRows = {
  columns: { id: 'int', tenant: 'int' },
  rows: [1, 2, 3].map((id) => ({ id, tenant: id === 2 ? 2 : 1 })),
}
const ownTenant = { policy: () => ({ tenant: { eq: 1 } }) }

describe.each(engines)('on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      orgs: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }] },
      projects: {
        columns: { org_id: 'int', code: 'int' },
        key: ['org_id', 'code'],
        rows: [
          { org_id: 1, code: 1 },
          { org_id: 2, code: 1 },
        ],
      },
      docs: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }] },
      shares: {
        columns: { id: 'int', subject_type: 'varchar(9)', subject_id: 'int', user_id: 'int' },
        rows: [{ id: 1, subject_type: 'Doc', subject_id: 1, user_id: 1 }],
      },
      tags: twoRows,
      memos: { columns: { id: 'int', data: 'text' }, rows: [{ id: 1, data: '{}' }] },
      desks: { columns: { org_id: 'int', code: 'int' }, key: ['org_id', 'code'], rows: [{ org_id: 2, code: 1 }] },
      seats: { columns: { id: 'int', org_id: 'int', desk_code: 'int' } },
      users: twoRows,
      posts: {
        columns: { id: 'int', tag_ids: 'json null', meta: 'json null' },
        rows: [
          { id: 1, tag_ids: [1], meta: {} },
          { id: 2, tag_ids: [2], meta: { reviewer_id: 2 } },
        ],
      },
      post_tag: { columns: { post_id: 'int', tag_id: 'int', added_by: 'int null' }, key: ['post_id', 'tag_id'] },
    },
    sql: `create table members (id integer primary key, org_id integer not null, project_code integer not null default 1, user_id integer not null);
      insert into members values (1, 1, 1, 1);
      create table mails (id integer primary key, tenant integer not null, address varchar(9) not null, unique (tenant, address));
      insert into mails values (1, 1, 'mine'), (2, 2, 'theirs')`,
    typeDefs: `
      type Query { docs: [Doc!]!  projects: [Project!]! }
      type Org { id: ID! }
      type Project { orgId: Int!  code: Int!  members: [Member!]! }
      type Member { id: ID!  orgId: Int!  projectCode: Int!  userId: Int!  org: Org }
      type Doc { id: ID! }
      type Share { id: ID!  subjectType: String!  subjectId: Int!  userId: Int! }
      type Tag { id: ID! }
      type Memo { id: ID!  data: String!  user: User }
      type Desk { orgId: Int!  code: Int! }
      type Seat { id: ID!  orgId: Int!  user: User  desk: Desk }
      type User { id: ID! }
      type Post { id: ID!  tagIds: [Int!]  meta: JSON  tags: [Tag!]!  labels: [Tag!]!  reviewer: User }
      type Label { addedBy: Int  adder: User }
      type Mail { id: ID!  tenant: Int!  address: String! }`,
    types: {
      Project: {
        mutations: true,
        policy: () => ({ members: { some: me } }),
        relations: { members: hasMany('Member', { foreignKey: ['org_id', 'project_code'] }) },
      },
      Member: { mutations: true, relations: { org: belongsTo('Org', { foreignKey: 'org_id' }) } },
      Doc: { policy: () => ({ shares: { some: me } }), relations: { shares: morphMany('Share', { name: 'subject' }) } },
      Share: { mutations: true },
      Tag: {
        policy: () => ({ posts: { some: { id: { lt: 2 } } } }),
        relations: { posts: hasManyJson('Post', { foreignKey: 'tag_ids' }) },
      },
      Seat: {
        mutations: true,
        relations: {
          user: belongsTo('User', { foreignKey: 'org_id' }),
          desk: belongsTo('Desk', { foreignKey: ['org_id', 'desk_code'] }),
        },
      },
      User: ownTenant,
      Memo: { mutations: true, relations: { user: belongsTo('User', { foreignKey: 'data->user' }) } },
      Mail: { ...ownTenant, mutations: true },
      Label: { relations: { adder: belongsTo('User', { foreignKey: 'added_by' }) } },
      Post: {
        mutations: true,
        relations: {
          tags: belongsToJson('Tag', { foreignKey: 'tag_ids' }),
          reviewer: belongsTo('User', { foreignKey: 'meta->reviewer_id' }),
          labels: belongsToMany('Tag', {
            table: 'post_tag',
            foreignPivotKey: 'post_id',
            relatedPivotKey: 'tag_id',
            pivot: 'Label',
          }),
        },
      },
    },
  })
  const write = (field) => `mutation { ${field} { __typename } }`

  test.each([
    ['half of a composite key', 'updateMember(id: 1, input: { orgId: 2 })'],
    ['that half through another relation', 'updateMember(id: 1, input: { org: { connect: 2 } })'],
    ['a key that a default completes', 'createMember(input: { id: 7, orgId: 2, userId: 1 })'],
    ['the id of a polymorphic key that only a policy uses', 'updateShare(id: 1, input: { subjectId: 2 })'],
    ['the whole of it', 'createShare(input: { id: 7, subjectType: "Doc", subjectId: 2, userId: 1 })'],
    ['an array', 'updatePost(id: 1, input: { tagIds: [1, 3] })'],
    ['an array of a new row', 'createPost(input: { id: 0, tagIds: [3] })'],
  ])('%s makes no hidden row visible', async (_, field) => {
    expect((await app.error(write(field))).code).toBe('NOT_FOUND')
    expect(await app.data('{ docsCount projectsCount }')).toEqual({ docsCount: 1, projectsCount: 1 })
  })

  test.each([
    ['a document', (id) => `updatePost(id: 1, input: { meta: { reviewer_id: "${id}" } })`],
    ['a pivot', (id) => `updatePost(id: 1, input: { labels: { attach: [{ id: 1, pivot: { addedBy: ${id} } }] } })`],
    ['a field beside a connect', (id) => `createSeat(input: { id: 1, orgId: ${id}, desk: { connect: "[${id},1]" } })`],
  ])("a to-one's key in %s names a hidden row as little as a missing one", async (_, field) => {
    for (const id of [2, 9]) expect((await app.error(write(field(id)))).code).toBe('NOT_FOUND')
  })

  test.each([
    ['a visible row, by a default', 'createMember(input: { id: 8, orgId: 1, userId: 5 })'],
    [
      'a row that only the new one makes visible',
      'createProject(input: { orgId: 1, code: 5, members: { create: [{ id: 9, userId: 1 }] } })',
    ],
    [
      'such a row, by a field too',
      'createProject(input: { orgId: 1, code: 6, members: { create: [{ id: 10, orgId: 1, userId: 1 }] } })',
    ],
    [
      'a hidden row that stays hidden, where it is no to-one',
      'createShare(input: { id: 9, subjectType: "Doc", subjectId: 2, userId: 5 })',
    ],
    ['a row of another type', 'createShare(input: { id: 8, subjectType: "Video", subjectId: 2, userId: 1 })'],
    [
      'a hidden row that it named before',
      'updatePost(id: 2, input: { tagIds: [2, 3], meta: { reviewer_id: 2, seen: true } })',
    ],
    ['no row', 'updatePost(id: 1, input: { tagIds: null, meta: { reviewer_id: null } })'],
  ])('a key may name %s', async (_, field) => {
    expect((await app.ask(write(field))).errors).toBeUndefined()
  })

  test.each([
    ['{"user":2,"user":1}', 'BAD_USER_INPUT'],
    ['{"user":2,"size":1.}', 'BAD_USER_INPUT'],
    ['{"user":2}', 'NOT_FOUND'],
    ['{ "user": 1, "note": "a \\"word\\u0022" }', undefined],
    ['no JSON', undefined],
  ])('a text column is given %s', async (data, code) => {
    const { errors } = await app.ask('mutation ($data: String) { updateMemo(id: 1, input: { data: $data }) { id } }', {
      data,
    })
    expect(errors?.[0].extensions.code).toBe(code)
  })

  test("a unique key does not tell what another tenant's rows hold", async () => {
    const codeOf = async (field) => (await app.error(write(field))).code
    for (const address of ['theirs', 'free']) {
      expect(await codeOf(`createMail(input: { id: 7, tenant: 2, address: "${address}" })`)).toBe('FORBIDDEN')
      expect(await codeOf(`updateMail(id: 1, input: { tenant: 2, address: "${address}" })`)).toBe('FORBIDDEN')
    }
    expect(await codeOf('createMail(input: { id: 7, tenant: 1, address: "mine" })')).toBe('CONFLICT')
  })
})

describe('on sqlite, under a policy on a column that ignores case', () => {
  const app = fixture('sqlite', {
    sql: `create table mails (id integer primary key, tenant text collate nocase not null, address text, unique (tenant, address));
      insert into mails values (1, 'acme', 'taken'), (2, 'other', 'taken')`,
    typeDefs: 'type Query { mails: [Mail!]! }  type Mail { id: ID!  tenant: String!  address: String }',
    types: { Mail: { mutations: true, policy: () => ({ tenant: { eq: 'acme' } }) } },
  })

  test.each([
    ['ACME', 'CONFLICT'],
    ['OTHER', 'FORBIDDEN'],
  ])('a duplicate for the tenant %s is %s', async (tenant, code) => {
    const error = await app.error(`mutation { createMail(input: { tenant: "${tenant}", address: "taken" }) { id } }`)
    expect(error.code).toBe(code)
  })
})
