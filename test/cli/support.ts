// Runs the built command as a user would.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildClientSchema, getIntrospectionQuery, getNamedType, isLeafType, isNonNullType, isUnionType } from 'graphql'
import { afterAll, expect } from 'vitest'

export const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

// Its name has what a shell or a glob would trip over.
const root = mkdtempSync(join(tmpdir(), 'joinery cli (é) [x] '))
const children = new Set()
afterAll(() => {
  for (const child of children) child.kill('SIGKILL')
  rmSync(root, { recursive: true, force: true })
})

/** A new folder, with `files` in it. */
export function folder(files = {}) {
  const path = mkdtempSync(join(root, 'project '))
  save(path, files)
  return path
}

export function save(path, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true })
    writeFileSync(join(path, name), content)
  }
}

function start(args, { cwd = root, env = {}, input = '' } = {}) {
  const { DATABASE_URL: _, ...inherited } = process.env
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...inherited, XDG_CACHE_HOME: root, ...env } })
  children.add(child)
  child.stdin.on('error', () => {}).end(input)
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
  return { child, output, ended }
}

/** Resolves to `{ code, stdout, stderr }`. */
export const joinery = (args, options) => start(args, options).ended

export async function succeeds(args, options) {
  const result = await joinery(args, options)
  expect(result.code, result.stderr).toBe(0)
  return result
}

/** The message of a command that must end with `code`, and without a stack trace. */
export async function fails(code, args, options) {
  const result = await joinery(args, options)
  expect(result.code, result.stderr).toBe(code)
  expect(result.stderr).not.toMatch(/^\s+at /m)
  return result.stderr
}

export async function serve(args, options) {
  const { child, output, ended } = start(['serve', '--port', '0', ...args], options)
  /** Waits until the output has matched `count` times. */
  async function printed(pattern, count = 1) {
    const matches = () => (output.stdout + output.stderr).match(new RegExp(pattern, 'g')) ?? []
    while (matches().length < count) {
      if (child.exitCode !== null) throw new Error(`The server has ended: ${(await ended).stderr}`)
      await new Promise((resolve) => setTimeout(resolve, 20))
    }
    return matches().at(-1)
  }
  const url = await printed('http://\\S+/graphql')
  async function ask(query, headers = {}) {
    const init = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } }
    return (await fetch(url, { ...init, body: JSON.stringify({ query }) })).json()
  }
  return {
    url,
    output,
    printed,
    ask,
    async data(query) {
      const { data, errors } = await ask(query)
      expect(errors, query).toBeUndefined()
      return data
    },
    stop(signal = 'SIGTERM') {
      child.kill(signal)
      return ended
    },
  }
}

/** Selects each field of each type that the server has, generated ones too, and returns how many there were. */
export async function selectEverything(server) {
  const schema = buildClientSchema(await server.data(getIntrospectionQuery()))
  const query = schema.getQueryType()
  const reached = new Set()
  const rows = new Set(
    Object.values(query.getFields()).flatMap((f) =>
      f.args.some((a) => a.name === 'offset') ? getNamedType(f.type) : [],
    ),
  )

  function select(owner, field, row = {}) {
    reached.add(`${owner.name}.${field.name}`)
    const args = field.args.flatMap(({ name, type }) => {
      if (name === 'limit' || name === 'first') return `${name}: 2`
      if (!isNonNullType(type) || name === 'separator') return []
      const named = getNamedType(type)
      if (!(name in row)) return `${name}: ${named.getValues()[0].name}`
      return `${name}: ${named.getValues ? row[name] : JSON.stringify(row[name])}`
    })
    const head = field.name + (args.length > 0 ? `(${args})` : '')
    const type = getNamedType(field.type)
    if (isLeafType(type)) return head
    if (isUnionType(type)) return `${head} { ${type.getTypes().map((member) => `... on ${member} { __typename }`)} }`
    if (rows.has(type)) return `${head} { __typename }`
    return `${head} { ${Object.values(type.getFields()).map((part) => select(type, part))} }`
  }

  const firstRows = new Map()
  for (const field of Object.values(query.getFields())) {
    const type = getNamedType(field.type)
    if (!rows.has(type) || firstRows.has(type)) {
      const data = await server.data(`{ ${select(query, field, firstRows.get(type))} }`)
      if (rows.has(type)) expect(data[field.name], field.name).toEqual({ __typename: type.name })
      continue
    }
    reached.add(`Query.${field.name}`)
    const parts = Object.values(type.getFields()).map((part) => select(type, part))
    const data = await server.data(`{ ${field.name}(limit: 2) { ${parts} } }`)
    expect(data[field.name].length, field.name).toBeGreaterThan(0)
    firstRows.set(type, data[field.name][0])
  }
  const all = Object.values(schema.getTypeMap())
    .filter((type) => type.getInterfaces && !type.name.startsWith('__'))
    .flatMap((type) => Object.keys(type.getFields()).map((name) => `${type.name}.${name}`))
  expect(all.filter((name) => !reached.has(name))).toEqual([])
  return all.length
}
