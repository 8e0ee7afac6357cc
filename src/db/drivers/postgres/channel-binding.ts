import type pg from 'pg'

const UNBOUND = 'The URL has channel_binding=require, but the server does not authenticate with channel binding.'

/**
 * pg uses channel binding where the server offers it. This function also refuses other logins, before a password is
 * sent.
 */
export async function connectBound(client: pg.Client): Promise<void> {
  const { connection } = client
  const refuse = () => connection.stream.destroy(new Error(UNBOUND))
  let isBound = false
  // These listeners precede those that `connect` adds.
  connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse)
  connection.on('authenticationSASL', ({ mechanisms }) => mechanisms.includes('SCRAM-SHA-256-PLUS') || refuse())
  connection.on('authenticationSASLFinal', () => {
    isBound = true
  })
  await client.connect()
  if (!isBound) throw new Error(UNBOUND)
}
