import { GraphQLError } from 'graphql'
import type { Config, Limits } from '../config/types.js'
import { usableFields } from '../model/fields.js'
import type { Model } from '../model/model.js'
import { Mistake, type Problems } from '../model/problems.js'
import { lastStop } from '../model/relations/routes.js'
import { Access } from './access.js'
import { configured, PlanContext } from './context.js'
import { configFilter } from './rows/config-filters.js'
import { pathOf } from './rows/join-path.js'
import { configOrder } from './rows/order.js'
import { storedField } from './rows/request-values.js'

/** Plans each filter and order of the config once, so that a mistake in one stops start-up. */
export function checkConfigFilters(model: Model, config: Config, limits: Limits, problems: Problems): void {
  for (const [type, { scopes = {}, relations = {} }] of Object.entries(config.types ?? {})) {
    const entity = model.entities.get(type)
    if (!entity) continue
    const check = (key: string, name: string, plan: (p: PlanContext) => void) =>
      problems.attempt(['types', type, key, name], '', () => {
        try {
          plan(new PlanContext(model.catalog.engine, limits, new Access(undefined)))
        } catch (error) {
          throw error instanceof GraphQLError ? new Mistake(error.message) : error
        }
      })
    // As inside a policy, so that no policy is called without a request.
    const origin = (at: string) => ({ ...configured(at), policy: true })

    for (const [name, filter] of Object.entries(scopes))
      check('scopes', name, (p) => configFilter(p, entity, filter, origin(name)))
    for (const field of usableFields(entity).filter(({ perRequest }) => perRequest))
      check('computed', field.name, (p) => storedField(p, entity, field, origin(field.name)))
    for (const name of Object.keys(relations).filter((one) => !entity.references.has(one))) {
      check('relations', name, (p) => {
        const { routes, orderBy } = entity.findRelation(name)!
        for (const route of routes) {
          pathOf(p, route, origin(name))
          configOrder(p, lastStop(route).entity, orderBy, origin('orderBy'))
        }
      })
    }
  }
}
