import { parseArgs } from 'node:util'

export function refuse(message) {
  console.error(message)
  process.exit(2)
}

/** The command's flags. It prints `usage` and exits for `--help` and for a flag that it does not know. */
export function readFlags(usage, options) {
  let values
  try {
    values = parseArgs({ options: { ...options, help: { type: 'boolean' } } }).values
  } catch (error) {
    refuse(`${error.message}\n\n${usage}`)
  }
  if (values.help) {
    console.log(usage)
    process.exit()
  }
  return values
}

/** The names that a flag lists, or all of `known` without the flag. */
export function pick(flags, name, known) {
  const chosen = flags[name]?.split(',') ?? known
  const unknown = chosen.find((item) => !known.includes(item))
  if (unknown !== undefined) refuse(`--${name} has no "${unknown}". Choose from: ${known.join(', ')}.`)
  return chosen
}

export function number(flags, name, { least, whole = true }) {
  const value = Number(flags[name])
  if (value >= least && (whole ? Number.isInteger(value) : Number.isFinite(value))) return value
  refuse(`--${name} takes a ${whole ? 'whole ' : ''}number from ${least} up.`)
}
