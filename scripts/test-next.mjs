// Runs the tests in temporary copies, at both ends of the peer ranges.
//
//   npm run test:next [-- [newest | oldest] [--keep] [vitest's arguments]]
import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join, resolve } from 'node:path'
import { BINDING, copyProject, readJson, run } from './commands.mjs'

const CACHE = resolve('node_modules/.cache/joinery')
const { peerDependencies, devDependencies } = readJson('package.json')

/** Packages that the tests use, and whose majors go with Yoga's or graphql's. */
const COMPANIONS = Object.keys(devDependencies).filter((name) =>
  /^@(graphql-yoga|envelop|graphql-codegen)\//.test(name),
)
const peersAt = (pick) => Object.entries(peerDependencies).map(([name, range]) => [name, pick(range.split(' || '))])

const ENDS = {
  newest: {
    node: nodeTwentyTwo,
    versions: [...peersAt((ranges) => ranges.at(-1)), ...COMPANIONS.map((name) => [name, 'latest'])],
  },
  oldest: { node: () => process.execPath, versions: peersAt((ranges) => ranges[0].slice(1)) },
}

const args = process.argv.slice(2)
const chosen = Object.keys(ENDS).filter((name) => args.includes(name))
const forVitest = args.filter((arg) => !chosen.includes(arg) && arg !== '--keep')
const failed = (chosen.length > 0 ? chosen : Object.keys(ENDS)).filter((name) => !passes(name, ENDS[name]))
if (failed.length > 0) console.error(`Failed with the ${failed.join(' and the ')} peers.`)
process.exitCode = failed.length > 0 ? 1 : 0

function passes(name, { node, versions }) {
  const folder = copyProject(mkdtempSync(join(tmpdir(), `joinery-${name}-`)))
  try {
    console.log(`Installing the ${name} peers in ${folder}`)
    const binary = node()
    const env = { PATH: dirname(binary) + delimiter + process.env.PATH }
    const manifest = readJson(folder, 'package.json')
    Object.assign(manifest.devDependencies, Object.fromEntries(versions))
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest, null, 2))
    // Apollo Server and GraphiQL do not admit every version that Joinery does.
    run(folder, ['npm', 'install', '--ignore-scripts', '--legacy-peer-deps', '--include=dev', '--prefer-offline'], env)
    provideBinding(folder, binary, env)
    // Users get one build, made with the versions of the lock file, whatever peers they have.
    cpSync('dist', join(folder, 'dist'), { recursive: true })

    const installed = Object.keys(peerDependencies).map(
      (peer) => `${peer} ${readJson(folder, 'node_modules', peer, 'package.json').version}`,
    )
    console.log(`Node ${run(folder, [binary, '--version']).trim()}, ${installed.join(', ')}`)
    const options = { cwd: folder, env: { ...process.env, ...env }, stdio: 'inherit' }
    return spawnSync(binary, ['node_modules/vitest/vitest.mjs', 'run', ...forVitest], options).status === 0
  } finally {
    if (!args.includes('--keep')) rmSync(folder, { recursive: true })
  }
}

/** The npm package `node` installs the binary and its headers from the registry. */
function nodeTwentyTwo() {
  const folder = join(CACHE, 'node-22')
  const binary = join(folder, 'node_modules/node/bin/node')
  if (!existsSync(binary)) {
    mkdirSync(folder, { recursive: true })
    const manifest = { dependencies: { node: '22' }, allowScripts: { node: true } }
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
    run(folder, ['npm', 'install'])
  }
  return binary
}

/** Compiling better-sqlite3 takes minutes, so it is done once for each version of it and of Node. */
function provideBinding(folder, binary, env) {
  const driver = join(folder, 'node_modules/better-sqlite3')
  const abi = run(folder, [binary, '--print', 'process.versions.modules']).trim()
  const built =
    abi === process.versions.modules
      ? resolve('node_modules/better-sqlite3', BINDING)
      : join(CACHE, `better-sqlite3-${readJson(driver, 'package.json').version}-${abi}.node`)
  if (existsSync(built)) return cpSync(built, join(driver, BINDING))
  console.log('Compiling better-sqlite3, once')
  const nodedir = join(dirname(binary), `../node_modules/node-${process.platform}-${process.arch}`)
  const headers = existsSync(nodedir) && { npm_config_nodedir: nodedir }
  run(folder, ['npm', 'rebuild', 'better-sqlite3'], { ...env, ...headers, npm_config_build_from_source: 'true' })
  cpSync(join(driver, BINDING), built)
}
