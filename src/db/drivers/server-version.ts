import { warn } from '../../errors.js'

/** `version` is as the server reports it, such as `10.11.6-MariaDB-log`. */
export function warnIfOlder(product: string, version: string, minimum: string): void {
  const number = /^[\d.]+/.exec(version)?.[0]
  if (number && number.localeCompare(minimum, 'en', { numeric: true }) < 0) {
    warn(`The server is ${product} ${number}, and Joinery needs ${minimum} or later. Some statements will fail.`)
  }
}
