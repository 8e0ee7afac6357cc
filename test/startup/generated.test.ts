import { buildSchema, printSchema, validateSchema } from 'graphql'
import { belongsToMany, morphTo, through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { ids } from '../support/fixture.js'
import { starter } from './start.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i)

describe('the generated schema', () => {
  const app = starter('sqlite', {
    posts: {
      columns: {
        id: 'int',
        parent_id: 'int null',
        price: 'decimal(5,2) null',
        meta: 'json null',
        deleted_at: 'datetime null',
        not: 'int null',
      },
      rows: [
        { id: 1, not: 5 },
        { id: 2, parent_id: 1 },
      ],
    },
    post_edges: { columns: { id: 'int', post_id: 'int references posts' }, rows: [{ id: 9, post_id: 1 }] },
    tags: { columns: { id: 'int', owner_type: 'varchar(9)', owner_id: 'int' } },
    post_tag: { columns: { post_id: 'int', tag_id: 'int', weight: 'int' }, key: ['post_id', 'tag_id'] },
    tag_links: { columns: { parent_id: 'int', child_id: 'int', weight: 'int' }, key: ['parent_id', 'child_id'] },
    ...Object.fromEntries(
      upTo(40).map((n) => [
        `t${n}`,
        { columns: { id: 'int', ...Object.fromEntries(upTo(5).map((k) => [`r${k}_id`, 'int'])) } },
      ]),
    ),
  })

  test('describes all that it adds, and keeps the descriptions of the SDL', async () => {
    const typeDefs = `
      type Query { posts: [Post!]!  post(id: ID!): Post  tags: [Tag!]! }
      "An article." type Post @tree { id: ID!  "In euros." price: Decimal  meta: JSON  tags: [Tag!]!  below: [Tag!]! }
      type Tag @graph(edges: "tag_links", pivot: "Link") { id: ID!  owner: Owner }
      type Link { weight: Int! }
      type Tagging { weight: Int! }
      union Owner = Post | Tag`
    const relations = {
      tags: belongsToMany('Tag', { pivot: 'Tagging' }),
      below: through([{ relation: 'descendants', as: 'via' }, 'tags']),
    }
    const Post = { relations, softDelete: 'deleted_at', scopes: { free: { price: { isNull: true } } } }
    const { schema } = await app.start({ typeDefs, types: { Post, Tag: { relations: { owner: morphTo() } } } })
    const declared = buildSchema(`${typeDefs} scalar Decimal scalar JSON`, { assumeValid: true })
    const undescribed = (one) =>
      Object.values(one.getTypeMap())
        .flatMap((type) => [
          [type.name, type],
          ...(type.getValues?.() ?? []).map((value) => [`${type.name}.${value.name}`, value]),
          ...Object.values(type.getFields?.() ?? {}).flatMap((field) => [
            [`${type.name}.${field.name}`, field],
            ...(field.args ?? []).map((argument) => [`${type.name}.${field.name}(${argument.name})`, argument]),
          ]),
        ])
        .filter(([name, { description }]) => !description && !name.startsWith('__'))
        .map(([name]) => name)
    expect(undescribed(schema).filter((name) => !undescribed(declared).includes(name))).toEqual([])
    expect(schema.getType('Post').description).toBe('An article.')
    expect(schema.getType('PostWhere').getFields().price.description).toBe('In euros.')
    expect(validateSchema(buildSchema(printSchema(schema)))).toEqual([])
  })

  test("the user's types keep the names that would have been generated", async () => {
    const typeDefs = `
      type Query { posts: [Post!]!  info: PageInfo  echo(where: PostWhere): Int }
      type Post { id: ID!  edges: [PostEdge!]! }
      type PostEdge { id: ID! }
      type PageInfo { title: String }
      input PostWhere { n: Int }
      enum IDFilter { A }`
    const resolvers = { Query: { info: () => ({ title: 'mine' }), echo: (_root, { where }) => where.n } }
    const query = `{
      info { title }
      echo(where: { n: 3 })
      postsConnection(where: { id: { eq: 1 } }) { pageInfo { hasNextPage } edges { node { edgesConnection { nodes { id } } } } }
    }`
    expect(await app.data({ typeDefs, resolvers }, query)).toEqual({
      info: { title: 'mine' },
      echo: 3,
      postsConnection: { pageInfo: { hasNextPage: false }, edges: [{ node: { edgesConnection: { nodes: ids(9) } } }] },
    })
  })

  test("the user's fields win over generated ones", async () => {
    const typeDefs = `
      type Query { posts: [Post!]!  postsCount: String }
      type Post @tree { id: ID!  not: Int  siblings: String }`
    const resolvers = { Query: { postsCount: () => 'many' }, Post: { siblings: () => 'none' } }
    const query = '{ postsCount posts(where: { not: { eq: 5 } }) { id siblings } }'
    expect(await app.data({ typeDefs, resolvers }, query)).toEqual({
      postsCount: 'many',
      posts: [{ id: '1', siblings: 'none' }],
    })
  })

  test('connections and aggregates can be left out, for all types or for one', async () => {
    const typeDefs = 'type Query { posts: [Post!]!  tags: [Tag!]! }  type Post { id: ID! }  type Tag { id: ID! }'
    const types = { Tag: { generate: { connections: true, aggregates: false } } }
    const { schema } = await app.start({ typeDefs, types, generate: { connections: false } })
    const fields = Object.keys(schema.getQueryType().getFields()).filter((name) => !name.endsWith('Count'))
    expect(fields.sort()).toEqual(['posts', 'postsAggregate', 'postsGroups', 'tags', 'tagsConnection'])
  })

  test('each further table adds the same number of types', async () => {
    const typesFor = async (count) => {
      const relations = (n) => upTo(5).map((k) => `r${k}: T${(n + k + 1) % count}`)
      const typeDefs = [
        `type Query { ${upTo(count).map((n) => `t${n}: [T${n}!]!`)} }`,
        ...upTo(count).map((n) => `type T${n} { id: ID! ${relations(n)} }`),
      ]
      return Object.keys((await app.start({ typeDefs })).schema.getTypeMap()).length
    }
    const [ten, twenty, forty] = [await typesFor(10), await typesFor(20), await typesFor(40)]
    expect(forty - twenty).toBe(2 * (twenty - ten))
    expect((twenty - ten) / 10).toBeLessThan(20)
  })
})
