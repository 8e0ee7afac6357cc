// PostgreSQL settings that hold until the transaction ends, so that no later client of the connection meets them.

export type LocalSettings = readonly (readonly [name: string, value: string])[]

export interface SettingsStatement {
  readonly text: string
  readonly values: string[]
}

/** One statement that applies the settings in order, after any other `calls` of set_config. It returns no row. */
export function settingsStatement(settings: LocalSettings, calls: readonly string[] = []): SettingsStatement {
  const bound = settings.map((_, i) => `set_config($${2 * i + 1}, $${2 * i + 2}, true)`)
  return { text: `select 1 where (${["''", ...calls, ...bound].join(' || ')}) is null`, values: settings.flat() }
}
