import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

/** 32 MiB for each hash. */
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 }

function derive(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize(), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key))),
  )
}

/** `salt:key`, both in hex. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex')
  return `${salt}:${(await derive(password, salt)).toString('hex')}`
}

/** Takes as long without a hash, so that the time does not tell whether an account exists. */
export async function isPassword(password: string, hash = ''): Promise<boolean> {
  const [salt = '', key] = hash.split(':')
  const derived = await derive(password, salt)
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'hex'))
}
