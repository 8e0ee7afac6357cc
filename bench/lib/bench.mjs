import { createGateway } from '../../dist/index.js'
import { time } from './measure.mjs'
import { createScratch } from './scratch.mjs'

/** What the suites get for one engine: its databases, which they share, and a place for their rows. */
export class Bench {
  #databases = new Map()
  #closers = []
  #rows = []
  #isClosed = false
  failures = 0

  constructor(engine, options) {
    this.engine = engine
    this.options = options
  }

  async open() {
    this.version = (await this.database([])).version
    this.label = this.version.split(' ')[0]
  }

  /** The scratch database of that name, with `tables` in it. */
  async database(tables, name = 'main') {
    if (this.#isClosed) throw new Error('The run was interrupted.')
    if (!this.#databases.has(name)) this.#databases.set(name, createScratch(this.engine))
    const database = await this.#databases.get(name)
    await database.load(tables)
    return database
  }

  /** Closes `resource` when the current case ends. */
  own(resource) {
    this.#closers.push(() => resource.close())
    return resource
  }

  async gateway(url, config) {
    if (!this.options.sql) return this.own(await createGateway({ database: url, ...config }))
    const seen = new Set()
    const onStatement = (event) => {
      config.onStatement?.(event)
      if (!seen.has(event.sql)) console.error(`${event.sql};\n`)
      seen.add(event.sql)
    }
    return this.own(await createGateway({ database: url, ...config, onStatement }))
  }

  time(cells) {
    return time(cells, this.options)
  }

  /** Runs a case unless `--only` leaves it out. It returns its row's cells; if it throws, the row says why. */
  async case(name, measure) {
    if (this.#isClosed || !this.options.only.test(name)) return
    try {
      this.row(name, await measure())
    } catch (error) {
      this.failures++
      this.row(name, { Target: `**failed**: ${error.message.replace(/[\s|]+/g, ' ').slice(0, 300)}` })
    } finally {
      await this.#closeOwned()
    }
  }

  row(name, cells) {
    this.#rows.push({ Engine: this.label, Case: name, ...cells })
    console.error(`  ${this.label}, ${name}: ${Object.values(cells).join(' | ')}`)
  }

  takeRows() {
    return this.#rows.splice(0)
  }

  async close() {
    this.#isClosed = true
    await this.#closeOwned()
    await Promise.all([...this.#databases.values()].map(async (database) => (await database).drop()))
  }

  async #closeOwned() {
    for (const close of this.#closers.splice(0).reverse()) await close()
  }
}
