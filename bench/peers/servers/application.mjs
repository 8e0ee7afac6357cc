// An application's own Yoga, which verifies a JWT for each request.
import { createInlineSigningKeyProvider, useJWT } from '@graphql-yoga/plugin-jwt'
import { hiddenKey, JWT_SECRET } from './viewer.mjs'
import { serveWithYoga } from './yoga.mjs'

export function serveApplication(schema, plugin) {
  const jwt = useJWT({
    signingKeyProviders: [createInlineSigningKeyProvider(JWT_SECRET)],
    tokenVerification: { algorithms: ['HS256'] },
  })
  serveWithYoga(schema, [jwt, plugin], (initial) => ({ hidden: hiddenKey(initial.jwt.payload.hidden) }))
}
