import { readFileSync } from 'node:fs'

/** What Joinery is given. Every relation follows from the foreign keys. */
export const typeDefs = readFileSync(new URL('schema.graphql', import.meta.url), 'utf8')

/** The same for the other servers, with the generated fields and arguments that the workloads use written out. */
export const plainTypeDefs = `${typeDefs.replace(' @tree', '').replace(/(\w+): \[/g, '$1(limit: Int): [')}
  extend type Category { descendants: [Category!]! }
  extend type Partner { promocodesCount: Int! }
`
