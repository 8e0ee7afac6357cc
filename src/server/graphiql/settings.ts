export type SqlDialect = 'postgresql' | 'mysql' | 'mariadb' | 'sqlite'

/** What the page asks the server for as it opens. */
export interface PageSettings {
  readonly examples: readonly string[]
  readonly introspection: boolean
  /** Set where `explain` is on, and the SQL panel is shown. */
  readonly dialect?: SqlDialect
}
