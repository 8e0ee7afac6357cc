// The demo. Only what the database's own keys cannot tell is declared: `Post.author`, `Post.tags` and the like are inferred.
import { belongsToJson, defineConfig, hasMany, morphMany, morphTo, reverse, through } from 'graphql-joinery'
import { examples } from './demo/examples.js'

const DAY_MS = 86_400_000

export default defineConfig({
  database: process.env.DATABASE_URL || 'sqlite:demo.db',
  schema: 'schema/*.graphql',
  // Shows any client the SQL of its operation. Leave it out in production.
  explain: true,
  graphiql: { examples },
  live: true,

  types: {
    Organization: {
      relations: {
        members: through(['teams', 'members']),
        posts: through(['teams', 'members', 'posts']),
      },
    },
    User: {
      columns: { city: 'profile->city' },
      relations: {
        skills: belongsToJson('Skill', { foreignKey: 'profile->skill_ids' }),
        latestPost: hasMany('Post', { foreignKey: 'author_id', orderBy: [{ publishedAt: 'DESC' }] }),
      },
    },
    Skill: { relations: { users: reverse('User.skills') } },
    Post: {
      softDelete: 'deleted_at',
      scopes: { published: { status: { eq: 'PUBLISHED' } }, popular: { views: { gte: 4_000 } } },
      relations: { reactions: morphMany('Reaction', { name: 'subject' }) },
      mutations: true,
    },
    Comment: {
      softDelete: 'deleted_at',
      relations: { reactions: morphMany('Reaction', { name: 'subject' }) },
      mutations: true,
    },
    Reaction: { relations: { subject: morphTo() } },
    Tag: { mutations: true },
    Category: { relations: { allPosts: through(['descendantsAndSelf', 'posts']) }, mutations: true },
  },

  resolvers: {
    Query: {
      // The key is enough: Joinery loads the rest.
      postOfTheDay: () => ({ id: 1 + (Math.floor(Date.now() / DAY_MS) % 7) }),
    },
    Post: {
      excerpt: { needs: ['body'], resolve: (post, { words }) => `${post.body.split(' ', words).join(' ')}…` },
    },
  },
})
