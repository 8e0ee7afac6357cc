import { createInlineSigningKeyProvider, useJWT } from '@graphql-yoga/plugin-jwt'
import { defineConfig } from 'graphql-joinery'

const secret = process.env.JWT_SECRET
if (!secret) throw new Error('Set JWT_SECRET to the key that signs the tokens.')

export default defineConfig({
  database: process.env.DATABASE_URL ?? 'sqlite:tenants.db',
  schema: 'schema.graphql',

  // Answers 401 to a request whose token is missing, expired or not signed with the secret.
  plugins: [
    useJWT({
      signingKeyProviders: [createInlineSigningKeyProvider(secret)],
      tokenVerification: { algorithms: ['HS256'], audience: 'projects' },
    }),
  ],
  context: ({ jwt }) => ({ tenant: jwt?.payload.tenant, isAdmin: jwt?.payload.role === 'admin' }),

  types: {
    Project: {
      // A token that names no tenant leaves the operand undefined, which denies every row.
      policy: ({ tenant }) => ({ tenant_id: { eq: tenant } }),
      fieldPolicy: { budget: ({ isAdmin }) => isAdmin },
    },
    Task: {
      // Project's policy does not apply inside this one, so the condition is spelt out.
      policy: ({ tenant }) => ({ project: { tenant_id: { eq: tenant } } }),
      mutations: true,
    },
  },
})
