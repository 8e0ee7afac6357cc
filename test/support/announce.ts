export default function announce() {
  for (const [variable, engine] of [
    ['POSTGRES_URL', 'PostgreSQL'],
    ['MYSQL_URL', 'MariaDB or MySQL'],
  ]) {
    if (!process.env[variable]) console.log(`${variable} is not set, so the tests on ${engine} are left out.`)
  }
}
