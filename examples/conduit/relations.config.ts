import { randomBytes } from 'node:crypto'
import { belongsToMany, defineConfig, reverse, sql } from 'graphql-joinery'
import { logIn, signUp, verifyTokens } from './accounts.js'

/** An anonymous request has no `userId`, and a filter with an undefined operand matches nothing. */
type Viewer = { userId?: string }

const me = ({ userId }: Viewer) => ({ id: { eq: userId } })
const mine = ({ userId }: Viewer) => ({ author_id: { eq: userId } })
const authorId = ({ context }: { context: Viewer }) => context.userId

function slugOf(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  return [...words, randomBytes(4).toString('hex')].join('-')
}

export default defineConfig({
  database: `sqlite:${process.env.CONDUIT_DB ?? 'conduit.db'}`,
  schema: 'schema.graphql',
  // Shows any client the SQL of its operation. Leave it out in production.
  explain: true,
  plugins: [verifyTokens],
  context: ({ jwt }): Viewer => ({ userId: jwt?.payload.sub }),

  queries: {
    me: ({ context }) => ({ where: me(context) }),
    articles: () => ({ orderBy: [{ id: 'DESC' }] }),
    feed: ({ context }) => ({ where: { author: { followers: { some: me(context) } } }, orderBy: [{ id: 'DESC' }] }),
    tags: () => ({ orderBy: [{ articles: { count: 'DESC' } }] }),
  },

  types: {
    User: {
      relations: {
        followees: belongsToMany('User', {
          table: 'follows',
          foreignPivotKey: 'follower_id',
          relatedPivotKey: 'followee_id',
        }),
        followers: reverse('User.followees'),
        favorites: belongsToMany('Article', { table: 'favorites' }),
      },
      computed: { following: (row, { context }) => row.matches({ followers: { some: me(context) } }) },
      showWhen: { email: me },
      mutations: {
        update: { policy: me, fields: ['username', 'email', 'bio', 'image', 'followees', 'favorites'] },
      },
    },
    Article: {
      relations: { favoritedBy: reverse('User.favorites') },
      computed: { favorited: (row, { context }) => row.matches({ favoritedBy: { some: me(context) } }) },
      mutations: {
        create: {
          fields: ['title', 'description', 'body', 'tags'],
          set: { author_id: authorId, slug: ({ input }) => slugOf(input.title) },
        },
        update: {
          policy: mine,
          fields: ['title', 'description', 'body', 'tags'],
          set: { updated_at: () => sql`current_timestamp` },
        },
        delete: { policy: mine },
      },
    },
    Comment: {
      mutations: {
        create: { fields: ['body', 'article'], set: { author_id: authorId } },
        delete: { policy: mine },
      },
    },
    Tag: { mutations: { create: { policy: ({ userId }) => userId !== undefined } } },
  },

  resolvers: { Mutation: { signUp, logIn } },
})
