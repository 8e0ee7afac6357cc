export { sql } from 'kysely'
export type { DeclaredTypes } from './config/declared.js'
export { defineConfig } from './config/define.js'
export { orderByRaw, whereRaw } from './config/raw.js'
export type { DeclaredRelation, RelationConfig } from './config/relations.js'
export {
  belongsTo,
  belongsToJson,
  belongsToMany,
  hasMany,
  hasManyJson,
  hasOne,
  joinOn,
  merged,
  morphedByMany,
  morphMany,
  morphOne,
  morphTo,
  morphToMany,
  reverse,
  through,
} from './config/relations.js'
export type { Config, JoineryContext, StatementEvent, TypeConfig, Where } from './config/types.js'
export type { JoineryTransaction } from './config/write-rules.js'
export { createGateway, type Gateway } from './gateway.js'
export { useJoinery } from './server/plugin.js'
