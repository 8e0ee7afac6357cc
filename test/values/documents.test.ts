import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const documents = [
  { a: 1, b: { c: [1, 2, { d: 'x' }] }, 'q"u.o\\te': null },
  { a: '1', b: { c: 2 }, t: true },
  [1, 'a', [2, 3], { a: 1, z: 2 }],
  'a',
  1,
  { a: 1.5, t: 1, s: 'É' },
  {},
  [],
  null,
]

describe.each(engines)('JSON and lists on %s', (engine) => {
  const array = (type) => ({ postgres: `${type}[] null`, sqlite: 'json null', mysql: 'json null' })
  const list = (...items) => (engine === 'postgres' ? `{${items.map((item) => JSON.stringify(item))}}` : items)
  const app = fixture(engine, {
    tables: {
      docs: { columns: { id: 'int', body: 'json null' }, rows: documents.map((body, i) => ({ id: i + 1, body })) },
      lists: {
        columns: { id: 'int', words: array('text'), counts: array('int'), days: array('date'), flags: array('bool') },
        rows: [
          {
            id: 1,
            words: list('a,b', '"\\', 'NULL', null),
            counts: list(2, -1),
            days: list('2024-02-29'),
            flags: list(true, false),
          },
          { id: 2, words: list(), counts: list(2), days: list(), flags: list() },
          { id: 3 },
        ],
      },
    },
    typeDefs: `
      type Query { docs: [Doc!]!  lists: [List!]! }
      type Doc { id: ID!  body: JSON  a: Float  c: JSON  t: String }
      type List { id: ID!  words: [String]  counts: [Int!]  days: [Date!]  flags: [Boolean!] }`,
    types: { Doc: { columns: { a: 'body->a', c: 'body->b->c', t: 'body->t' } } },
  })
  const matching = async (filter) =>
    (await app.data('query ($filter: JSONFilter) { docs(where: { body: $filter }) { id } }', { filter })).docs

  test('a document of any kind is served as it was stored', async () => {
    expect((await app.data('{ docs { body } }')).docs).toEqual(documents.map((body) => ({ body })))
  })

  test('a path that leads nowhere is null', async () => {
    const nothing = { a: null, c: null, t: null }
    expect((await app.data('{ docs { a c t } }')).docs).toEqual([
      { a: 1, c: [1, 2, { d: 'x' }], t: null },
      { a: 1, c: 2, t: 'true' },
      ...Array(3).fill(nothing),
      { a: 1.5, c: null, t: '1' },
      ...Array(3).fill(nothing),
    ])
  })

  test.each([
    [{ a: 1 }, [1]],
    [{ a: '1' }, [2]],
    [{ a: 1.5 }, [6]],
    [{ t: true }, [2]],
    [{ t: 1 }, [6]],
    [{ s: 'É' }, [6]],
    [{ s: 'é' }, []],
    [{ b: { c: [{ d: 'x' }, 1] } }, [1]],
    [{ b: { c: [2] } }, [1]],
    [{ b: { c: 2 } }, [2]],
    [{ b: {} }, [1, 2]],
    [{ 'q"u.o\\te': null }, [1]],
    [{ missing: null }, []],
    [{}, [1, 2, 6, 7]],
    [[], [3, 8]],
    [['a', 1, 1], [3]],
    [[[3]], [3]],
    [[3], []],
    [[{ z: 2 }], [3]],
    ['a', [3, 4]],
    [1, [3, 5]],
  ])('contains %j', async (contains, expected) => {
    expect(await matching({ contains })).toEqual(ids(...expected))
  })

  test.each([
    ['a', [1, 2, 6]],
    ['A', []],
    ['q"u.o\\te', [1]],
    ['b.c', []],
    ['*', []],
    ['0', []],
    ['', []],
  ])('hasKey %j', async (hasKey, expected) => {
    expect(await matching({ hasKey })).toEqual(ids(...expected))
  })

  test('not gives exactly the other rows, the null among them', async () => {
    const { docs } = await app.data(
      '{ docs(where: { not: { or: [{ body: { hasKey: "t" } }, { body: { contains: [1] } }] } }) { id } }',
    )
    expect(docs).toEqual(ids(1, 4, 5, 7, 8, 9))
  })

  test('lists come from array and JSON columns', async () => {
    expect((await app.data('{ lists { words counts days flags } }')).lists).toEqual([
      { words: ['a,b', '"\\', 'NULL', null], counts: [2, -1], days: ['2024-02-29'], flags: [true, false] },
      { words: [], counts: [2], days: [], flags: [] },
      { words: null, counts: null, days: null, flags: null },
    ])
  })

  test('lists are filtered by their items', async () => {
    const data = await app.data(`{
      one: lists(where: { counts: { contains: 2 } }) { id }
      both: lists(where: { counts: { contains: [-1, 2] }, words: { contains: ["a,b"] } }) { id }
      none: lists(where: { days: { isNull: true } }) { id }
    }`)
    expect(data).toEqual({ one: ids(1, 2), both: ids(1), none: ids(3) })
  })
})

describe.runIf(engines.includes('postgres'))('arrays of exact types on postgres', () => {
  const app = fixture('postgres', {
    sql: `
      create type size as enum ('S', 'L');
      create table lists (id int primary key, big bigint[], money numeric(6,2)[], times timestamptz[], sizes size[],
                          blobs bytea[], grid int[][], codes char(3)[], reals float4[], docs jsonb[]);
      insert into lists values (1, '{9007199254740993}', '{7.5}', '{"2024-03-01 09:15:00.000001+01"}', '{L,S}',
                                array['\\x00ff'::bytea], '{{1,2},{3,4}}', '{a}', '{0.5}', array['{"a": [1]}'::jsonb])`,
    typeDefs: `
      type Query { lists: [List!]! }
      enum Size { S L }
      type List { id: ID!  big: [BigInt]  money: [Decimal]  times: [DateTime]  sizes: [Size]  blobs: [Bytes]
                  grid: [[Int]]  codes: [String]  reals: [Float]  docs: [JSON] }`,
  })

  test('each item is served as a column of its type would be', async () => {
    expect((await app.data('{ lists { big money times sizes blobs grid codes reals docs } }')).lists[0]).toEqual({
      big: ['9007199254740993'],
      money: ['7.50'],
      times: ['2024-03-01T08:15:00.000001Z'],
      sizes: ['L', 'S'],
      blobs: ['AP8='],
      grid: [
        [1, 2],
        [3, 4],
      ],
      codes: ['a'],
      reals: [0.5],
      docs: [{ a: [1] }],
    })
  })

  test.each([
    ['big', '9007199254740993'],
    ['money', '7.50'],
    ['times', '2024-03-01T08:15:00.000001Z'],
    ['sizes', 'L'],
  ])('%s contains the item that it serves', async (field, item) => {
    expect((await app.data(`{ lists(where: { ${field}: { contains: ["${item}"] } }) { id } }`)).lists).toEqual(ids(1))
  })
})
