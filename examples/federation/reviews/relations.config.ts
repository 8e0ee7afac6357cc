import { belongsTo, defineConfig, hasMany } from 'graphql-joinery'

export default defineConfig({
  database: process.env.REVIEWS_URL ?? 'sqlite:reviews.db',
  schema: 'schema.graphql',
  // Both subgraphs generate types for User. This one's are ReviewsUserWhere and so on.
  federation: { prefix: 'Reviews' },
  types: {
    User: {
      table: 'reviewers',
      policy: () => true,
      relations: { reviews: hasMany('Review', { foreignKey: 'author_id' }) },
    },
    Review: { relations: { author: belongsTo('User', { foreignKey: 'author_id' }) } },
  },
})
