// Never run: test/types.test.ts compiles it, and each line below a @ts-expect-error must fail.
import {
  belongsToMany,
  createGateway,
  defineConfig,
  hasMany,
  orderByRaw,
  sql,
  through,
  whereRaw,
} from 'graphql-joinery'

const base = {
  database: 'sqlite:blog.db',
  context: ({ request }: { request: Request }) => ({ userId: Number(request.headers.get('x-user')) }),
}
/** It takes neither `any` nor `unknown`. */
const viewer = <T extends { userId: number }>(context: T & (0 extends 1 & T ? never : unknown)) => context.userId
const own = (id: number) => ({ author_id: { eq: id } })

const config = defineConfig({
  database: base.database,
  context: async ({ request }) => ({ userId: Number(request.headers.get('x-user')) }),
  session: (context) => ({ 'app.user': viewer(context) }),
  queries: {
    feed: async ({ context, args }) => ({
      where: whereRaw((row) => sql`${row.ref('author_id')} = ${viewer(context)}`),
      orderBy: [orderByRaw((row) => sql`${row.ref('rank')} * ${args.boost}`, 'DESC')],
    }),
  },
  types: {
    Article: {
      showWhen: { earnings: (context) => own(viewer(context)) },
      computed: { mine: (row, { context }) => row.matches(own(viewer(context))) },
      relations: {
        myComments: hasMany('Comment', { where: ({ context }) => own(viewer(context)) }),
        tags: belongsToMany('Tag', { orderBy: ({ context }) => [{ id: viewer(context) > 1 ? 'ASC' : 'DESC' }] }),
        myVotes: through(['comments', 'votes'], { where: ({ context }) => own(viewer(context)) }),
      },
      mutations: {
        create: {
          policy: (context) => own(viewer(context)),
          set: { author_id: ({ context }) => viewer(context), created_at: () => sql`current_timestamp` },
          before: ({ context, input, tx }) => tx.create('Event', { by: viewer(context), title: input.title }),
          after: ({ context, row, tx }) => tx.afterCommit(() => [viewer(context), row.id]),
        },
        update: { fields: ['title'], set: { editor_id: ({ context }) => viewer(context) } },
        delete: { policy: (context) => own(viewer(context)), after: ({ context }) => viewer(context) },
      },
    },
  },
  resolvers: {
    Mutation: { count: (_, __, { joinery }) => joinery.transaction(async () => 1) satisfies Promise<number> },
  },
})

// @ts-expect-error: `viewer` would prove nothing if this passed
viewer(JSON.parse(''))

const gateway = await createGateway(config)
gateway.transaction({ userId: 1 }, (tx) => tx.update('Article', 1, {}, { trusted: true }))
// @ts-expect-error: a context of another shape
gateway.transaction({ user: 1 }, () => {})
// @ts-expect-error: a misspelt option
gateway.transaction({ userId: 1 }, (tx) => tx.update('Article', 1, {}, { trust: true }))

// @ts-expect-error: a misspelt key
defineConfig({ ...base, sesion: () => ({}) })
// @ts-expect-error: a misspelt key of a type
defineConfig({ ...base, types: { Article: { showwhen: {} } } })
// @ts-expect-error: a misspelt operation
defineConfig({ ...base, types: { Article: { mutations: { create: true, updaet: true } } } })
// @ts-expect-error: a misspelt key of a rule
defineConfig({ ...base, types: { Article: { mutations: { update: { fields: [], polcy: () => true } } } } })
// @ts-expect-error: a delete has no input
defineConfig({ ...base, types: { Article: { mutations: { delete: { policy: () => true, set: {} } } } } })
// @ts-expect-error: there is no row before a create
defineConfig({ ...base, types: { Article: { mutations: { create: { before: ({ row }) => row.id } } } } })
// @ts-expect-error: a misspelt key of a query
defineConfig({ ...base, queries: { me: () => ({ wehre: {} }) } })
// @ts-expect-error: a misspelt direction
orderByRaw((row) => row.ref('id'), 'DOWN')
