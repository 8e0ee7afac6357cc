import mysql from 'mysql2/promise'

const VARIABLES = { POSTGRES_URL: 'PostgreSQL', MYSQL_URL: 'MySQL', MARIADB_URL: 'MariaDB' }

export default async function announce() {
  const { env } = process
  // MYSQL_URL may name either server, and the tests must know which one they are on.
  if (env.MYSQL_URL && (await isMariadb(env.MYSQL_URL))) {
    env.MARIADB_URL ||= env.MYSQL_URL
    delete env.MYSQL_URL
    console.log('MYSQL_URL names a MariaDB server, so it stands for MARIADB_URL.')
  }
  for (const [variable, engine] of Object.entries(VARIABLES)) {
    if (!env[variable]) console.log(`${variable} is not set, so the tests on ${engine} are left out.`)
  }
}

async function isMariadb(uri) {
  const connection = await mysql.createConnection({ uri, allowPublicKeyRetrieval: true })
  const [[{ version }]] = await connection.query('select version() as version').finally(() => connection.end())
  return /mariadb/i.test(version)
}
