// An application's own Yoga, which verifies a JWT for each request.
import { createInlineSigningKeyProvider, useJWT } from '@graphql-yoga/plugin-jwt'
import { JWT_SECRET, viewerOf } from './viewer.mjs'
import { serveWithYoga } from './yoga.mjs'

export function serveApplication(schema, plugin) {
  const jwt = useJWT({
    signingKeyProviders: [createInlineSigningKeyProvider(JWT_SECRET)],
    tokenVerification: { algorithms: ['HS256'] },
  })
  serveWithYoga(schema, [jwt, plugin], (initial) => ({ viewer: viewerOf(initial.jwt.payload.hidden) }))
}
