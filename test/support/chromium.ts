import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const onPath = (name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))

/** The browser for GraphiQL's tests; undefined where there is none. */
export const chromiumPath =
  process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(existsSync)

export default function announce() {
  if (!chromiumPath)
    console.log('CHROMIUM is not set and no chromium is on the PATH, so the browser tests are left out.')
}
