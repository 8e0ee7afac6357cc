// The config's `session`: the role and settings that one request's statements run under.
import { GraphQLError } from 'graphql'
import type { Config } from '../config/types.js'
import type { LocalSettings } from '../db/local-settings.js'
import { codedError, internalError } from '../errors.js'
import { isRecord } from '../util/is-record.js'

const isRole = ([name]: readonly [string, unknown]) => /^(role|session_authorization)$/i.test(name)

export async function settingsFor(session: NonNullable<Config['session']>, context: unknown): Promise<LocalSettings> {
  let given: unknown
  try {
    given = await session(context)
  } catch (error) {
    throw error instanceof GraphQLError ? error : internalError("The config's session function threw.", error as Error)
  }
  const entries = isRecord(given) ? Object.entries(given) : []
  // PostgreSQL would take the login's own role.
  if (
    !isRecord(given) ||
    entries.some((entry) => isRole(entry) && (typeof entry[1] !== 'string' || ['none', ''].includes(entry[1])))
  ) {
    throw codedError('FORBIDDEN', 'This request has no role in the database.')
  }
  // The role goes last, since it may lack the right to change some settings.
  return entries
    .filter(([, value]) => value !== undefined && value !== null)
    .sort((a, b) => Number(isRole(a)) - Number(isRole(b)))
    .map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : String(value)])
}
