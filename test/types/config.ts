// Never run: test/types.test.ts compiles it, and each line below a @ts-expect-error must fail.
import { belongsToJson, createGateway, defineConfig, hasMany, sql, through, useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'

const database = 'sqlite:blog.db'

// @ts-expect-error: a misspelt key
defineConfig({ database, shema: '*.graphql' })
// @ts-expect-error: no database
defineConfig({ schema: '*.graphql' })
// @ts-expect-error: a misspelt key of a type
defineConfig({ database, types: { Post: { softDeletes: 'deleted_at' } } })
// @ts-expect-error: a misspelt limit
defineConfig({ database, limits: { timeout: 1_000 } })
// @ts-expect-error: a write that does not exist
defineConfig({ database, types: { Post: { mutations: ['insert'] } } })
// @ts-expect-error: a misspelt key of a resolver
defineConfig({ database, resolvers: { Post: { excerpt: { need: ['body'], resolve: () => '' } } } })
// @ts-expect-error: a misspelt key, without defineConfig
useJoinery({ database, explains: true })
// @ts-expect-error: the same
createGateway({ database, replica: [] })

// @ts-expect-error: a misspelt option
hasMany('Post', { foriegnKey: 'author_id' })
// @ts-expect-error: another helper's option
hasMany('Post', { ownerKey: 'id' })
// @ts-expect-error: a misspelt direction
hasMany('Post', { orderBy: [{ id: 'DOWN' }] })
// @ts-expect-error: a misspelt option of a hop
through([{ relation: 'descendants', maxdepth: 2 }])
// @ts-expect-error: a required option is missing
belongsToJson('Role', {})

const config = defineConfig({
  database,
  context: async ({ request }) => ({ tenant: request.headers.get('x-tenant'), isAdmin: false }),
  types: {
    Post: {
      computed: { length: (row) => sql`length(${row.ref('body')})` },
      policy: (context) => context.isAdmin || { tenant: { eq: context.tenant satisfies string | null } },
      fieldPolicy: {
        views: (context) => context.isAdmin,
        // @ts-expect-error: not in the context
        body: (context) => context.isEditor,
      },
    },
    // @ts-expect-error: not in the context
    User: { policy: (context) => ({ tenant: { eq: context.tenantId } }) },
  },
  resolvers: {
    Query: {
      mine: (_parent, _args, context, info) =>
        context.joinery.load(info, { where: { tenant: { eq: context.tenant } } }),
      // @ts-expect-error: not in the context
      theirs: (_parent, _args, context) => context.user,
    },
    // @ts-expect-error: it may be null
    Post: { label: { needs: [], resolve: (_parent, _args, context) => context.tenant.length } },
  },
})

createYoga({ plugins: [useJoinery(config)] })
const gateway = await createGateway(config)
gateway.execute({ query: '{ mine { id } }', context: { tenant: 'a', isAdmin: false } })
// @ts-expect-error: a context of another shape
gateway.execute({ query: '{ mine { id } }', context: { tenant: 1 } })

// Without a factory, the type is given.
// @ts-expect-error: not in the context
useJoinery<{ userId: string }>({ database, types: { Post: { policy: ({ user }) => Boolean(user) } } })
