import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines, scratch } from '../support/scratch.js'
import { folder, selectEverything, serve, succeeds } from './support.js'
import { UNTIDY } from './untidy.js'

describe.each(engines)('an untidy database on %s', (engine) => {
  const cwd = folder()
  const config = join(cwd, 'relations.config.ts')
  let database = null
  let init = null
  let server = null
  beforeAll(async () => {
    database = await scratch(engine)
    await database.run(UNTIDY[familyOf(engine)])
    init = await succeeds(['init', '--database', database.url], { cwd })
    server = await serve([], { cwd })
  })
  afterAll(async () => {
    await server?.stop()
    await database?.drop()
  })

  test('init writes tidy files, and says what it left out', async () => {
    const source = readFileSync(config, 'utf8').replace(/database: .*/, 'database: ...,')
    const sdl = readFileSync(join(cwd, 'schema/schema.graphql'), 'utf8')
    const remarks = init.stderr.replace(/(Left out broken: ).*/, '$1...')
    await expect([remarks, source, sdl].join('\n')).toMatchFileSnapshot(`snapshots/untidy-${engine}.txt`)
    expect(sdl).not.toMatch(/password:|apiKey|rememberToken|Migration|Session|AccessToken|Invitation/)
  })

  test('check passes from another folder, and is quiet once its statements are run', async () => {
    const { stdout } = await succeeds(['check', '--config', config])
    expect(stdout).toMatch(/CREATE INDEX \S+ ON .comments. \(.commentable_type., .commentable_id.\);/)
    await database.run(stdout)
    expect((await succeeds(['check', '--strict'], { cwd })).stdout).toMatch(
      /^-- Checked \d+ types: no mistakes, 0 warnings/,
    )
  })

  test('every field can be selected', async () => {
    expect(await selectEverything(server)).toBeGreaterThan(900)
  })

  test('with no config the same API is served, and it has no writes', async () => {
    const [written, inferred] = await Promise.all([
      succeeds(['print-schema'], { cwd }),
      succeeds(['print-schema', '--database', database.url]),
    ])
    expect(inferred.stdout).toBe(written.stdout)
    expect(inferred.stdout).not.toContain('type Mutation')
    expect(inferred.stderr).toBe(init.stderr)
  })

  test('each relation follows its own key', async () => {
    const data = await server.data(`{
      post(id: 1) { author { name } editor { name } createdBy { name } createdById tags { name } comments { body } commentsCount }
      users(limit: 1) { authorPosts { id } editorPosts { id } favoritePosts { id } profile { bio } team { owner { id } } comments { id } }
      team(id: 1) { memberships { role user { name } } }
      comments { commentable { __typename } }
      label(id: 1) { posts { id } videos { labels { name } } }
      category(id: 3) { parentId childrenValue ancestors { name } }
      task(id: 1) { rivals { name } descendantsConnection { edges { pivot { weight } node { name } } } }
      order(region: "eu", number: 1) { country { name } orderDetails { order { select } } }
      postTotals(orderBy: [{ userId: ASC }], limit: 1) { user { name } }
      auditLogs { user { name } }
    }`)
    expect(data).toEqual({
      post: {
        author: { name: 'Ada' },
        editor: { name: 'Bo' },
        createdBy: null,
        createdById: '3',
        tags: [{ name: 'sql' }],
        comments: [{ body: 'On a post' }],
        commentsCount: 7,
      },
      users: [
        {
          authorPosts: [{ id: '1' }],
          editorPosts: [],
          favoritePosts: [{ id: '2' }],
          profile: { bio: 'Counts' },
          team: { owner: { id: '1' } },
          comments: [{ id: '1' }],
        },
      ],
      team: { memberships: [{ role: 'guest', user: { name: 'Bo' } }] },
      comments: [
        { commentable: { __typename: 'Post' } },
        { commentable: { __typename: 'Video' } },
        { commentable: null },
      ],
      label: { posts: [{ id: '2' }], videos: [{ labels: [{ name: 'new' }] }] },
      category: { parentId: '2', childrenValue: 0, ancestors: [{ name: 'Books' }, { name: 'All' }] },
      task: {
        rivals: [{ name: 'Ship' }],
        descendantsConnection: {
          edges: [
            { pivot: { weight: 5 }, node: { name: 'Build' } },
            { pivot: { weight: 8 }, node: { name: 'Ship' } },
          ],
        },
      },
      order: { country: { name: 'Sweden' }, orderDetails: [{ order: { select: 4 } }] },
      postTotals: [{ user: { name: 'Ada' } }],
      auditLogs: [{ user: { name: 'Ada' } }, { user: { name: 'Ada' } }],
    })
  })

  test('each odd name reads its own column', async () => {
    const data = await server.data(`{
      orderDetails { unitPrice unitPriceValue _2ndChoice itsOdd proto }
      grossen(id: 1) { hohe tsena column4 }
      orders(where: { not: { notValue: { eq: 1 } } }) { notValue }
      posts(where: { status: { eq: in_review }, rating: { in: [PG_13] } }) { status rating price meta }
    }`)
    expect(data).toEqual({
      orderDetails: [{ unitPrice: 20, unitPriceValue: 10, _2ndChoice: 'b', itsOdd: 'odd', proto: 'p' }],
      grossen: { hohe: 2, tsena: 3, column4: '花' },
      orders: [{ notValue: 5 }],
      posts: [{ status: 'in_review', rating: 'PG_13', price: '9.50', meta: { a: 1 } }],
    })
  })

  test("the engine's own types are served", async () => {
    const instant = '2024-03-01T08:15:00Z'
    const [query, expected] = {
      sqlite: [
        '{ rows: looses { whole ratio mixed raw big createdAt seenAt sentAt paidAt bornOn due age ends } }',
        [
          {
            whole: 7,
            ratio: 0.5,
            mixed: '1',
            raw: 'AP8=',
            big: '5000000000',
            createdAt: instant,
            seenAt: instant,
            sentAt: instant,
            paidAt: '2024-03-01T00:00:00Z',
            bornOn: '2024-03-01',
            due: instant,
            age: '30',
          },
          { mixed: 'two', due: instant, age: '', ends: 'soon' },
        ],
      ],
      postgres: [
        '{ rows: exotics { mail sizes moods grid docs wait span big } }',
        [
          {
            mail: 'a@b.c',
            sizes: [1, null],
            moods: ['in_review'],
            grid: [
              [1, 2],
              [3, 4],
            ],
            docs: [{ a: 1 }],
            wait: '1 day',
            span: '[1,3)',
            big: '9007199254740993',
          },
        ],
      ],
      mysql: [
        '{ rows: exotics { id perks built isOpen flags visits opens } }',
        [
          {
            id: '18446744073709551615',
            perks: ['wifi', 'hot_tub'],
            built: 1999,
            isOpen: true,
            flags: 5,
            visits: '4000000000',
            opens: '08:15:00',
          },
        ],
      ],
    }[familyOf(engine)]
    expect((await server.data(query)).rows).toMatchObject(expected)
  })

  test.runIf(engine !== 'sqlite')('a column with a date that is none is served as text', async () => {
    expect(await server.data('{ offers(where: { ends: { neq: "x" } }) { ends } }')).toEqual({
      offers: [{ ends: engine === 'postgres' ? 'infinity' : '0000-00-00' }, { ends: '2024-03-01' }],
    })
  })

  test('an argument that does not fit its column matches nothing, or is bad input', async () => {
    for (const id of ['1abc', '1.0x', ' 1 or 1=1', '', '99999999999999999999999', '\0']) {
      const { data, errors = [] } = await server.ask(`{ post(id: ${JSON.stringify(id)}) { id } }`)
      expect(data.post).toBeNull()
      for (const error of errors) expect(error.extensions.code).toBe('BAD_USER_INPUT')
    }
  })
})
