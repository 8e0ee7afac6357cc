import { useJoinery } from '../../../dist/index.js'
import { typeDefs } from '../../data/schema.mjs'
import { serveApplication } from './application.mjs'
import { policies } from './viewer.mjs'

serveApplication(undefined, useJoinery({ database: process.env.DATABASE_URL, typeDefs, types: policies }))
