// Tokens, and the application's only two resolvers.
import { randomBytes } from 'node:crypto'
import { createInlineSigningKeyProvider, useJWT } from '@graphql-yoga/plugin-jwt'
import { GraphQLError } from 'graphql'
import type { JoineryContext } from 'graphql-joinery'
import jwt from 'jsonwebtoken'
import { hashPassword, isPassword } from './passwords.js'

// Without JWT_SECRET, a restart logs everyone out.
const secret = process.env.JWT_SECRET || randomBytes(32).toString('hex')

/** A request with no token is anonymous. One with a bad token gets status 401. */
export const verifyTokens = useJWT({
  signingKeyProviders: [createInlineSigningKeyProvider(secret)],
  tokenVerification: { algorithms: ['HS256'], audience: 'conduit' },
  reject: { missingToken: false, invalidToken: true },
})

const tokenFor = (id: unknown) => jwt.sign({}, secret, { subject: String(id), audience: 'conduit', expiresIn: '1d' })
const refusal = (code: string, message: string) => new GraphQLError(message, { extensions: { code } })

type Credentials = { email: string; password: string }

export async function signUp(_: unknown, { password, ...user }: Credentials, { joinery }: JoineryContext) {
  if (password.length < 8) throw refusal('BAD_USER_INPUT', 'A password needs at least 8 characters.')
  const input = { ...user, password_hash: await hashPassword(password) }
  // `trusted`, since clients may not create users, and the schema has no field for the hash.
  const { id } = await joinery.transaction((tx) => tx.create('User', input, { trusted: true }))
  return tokenFor(id)
}

export async function logIn(_: unknown, { email, password }: Credentials, { joinery }: JoineryContext) {
  const user = await joinery.db
    .selectFrom('users')
    .select(['id', 'password_hash'])
    .where('email', '=', email)
    .executeTakeFirst()
  if (!(await isPassword(password, user?.password_hash))) throw refusal('UNAUTHENTICATED', 'Wrong email or password.')
  return tokenFor(user?.id)
}
