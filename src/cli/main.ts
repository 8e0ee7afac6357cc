#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { loadConfig } from '../config/load.js'
import { openCore } from '../execute/core.js'
import * as api from '../index.js'
import { serve } from '../server/serve.js'

const { values } = parseArgs({
  allowPositionals: true,
  options: { config: { type: 'string' }, port: { type: 'string' } },
})
const server = await serve(await openCore(await loadConfig(values.config!, api)), {
  host: '127.0.0.1',
  port: Number(values.port),
  dev: false,
})
process.once('SIGTERM', () => server.close())
