// Default limits, and nothing declared: every relation follows from the foreign keys.
export default { database: process.env.DATABASE_URL, schema: '../../data/schema.graphql' }
