import { defineConfig } from 'graphql-joinery'

export default defineConfig({
  database: process.env.ACCOUNTS_URL ?? 'sqlite:accounts.db',
  schema: 'schema.graphql',
  federation: true,
})
