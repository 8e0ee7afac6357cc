// A nested write can do nothing that its client could not do at the root.
import { GraphQLError } from 'graphql'
import { belongsToMany, hasMany, hasOne } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { seededDice, seeds } from '../oracle/dice.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { reset, snapshot } from '../writes/world.js'

const CONFIGS = 8
const WRITES = 20
const REFUSALS = ['FORBIDDEN', 'NOT_FOUND', 'CONFLICT', 'BAD_USER_INPUT', 'HOOK', 'INVALID']

const owned = { id: 'int', name: 'varchar(20)', owner_id: 'int default 2' }
const rows = (more = () => ({})) =>
  [1, 2, 3, 4].map((id) => ({ id, name: `n${id}`, owner_id: id === 4 ? 2 : 1, ...more(id) }))
const tables = {
  projects: { columns: owned, unique: [['name']], rows: rows() },
  tasks: { columns: { ...owned, project_id: 'int null' }, rows: rows((id) => ({ project_id: id === 3 ? 2 : 1 })) },
  briefs: { columns: { ...owned, project_id: 'int null' }, rows: rows((id) => ({ project_id: id === 3 ? null : id })) },
  labels: { columns: owned, unique: [['name']], rows: rows() },
  marks: {
    columns: { task_id: 'int', label_id: 'int', owner_id: 'int default 2' },
    key: ['task_id', 'label_id'],
    rows: [1, 2, 3].flatMap((task_id) => [1, 2].map((label_id) => ({ task_id, label_id, owner_id: label_id }))),
  },
}
const typeDefs = `
  type Query { projects: [Project!]! marks: [Mark!]! }
  type Project { id: ID!  name: String!  tasks: [Task!]!  brief: Brief }
  type Task { id: ID!  name: String!  project: Project  labels: [Label!]! }
  type Brief { id: ID!  name: String!  project: Project }
  type Label { id: ID!  name: String! }
  type Mark { taskId: ID!  labelId: ID! }`
const MEMBERS = {
  Project: ['name', 'tasks', 'brief'],
  Task: ['name', 'project', 'labels'],
  Brief: ['name', 'project'],
  Label: ['name'],
  Mark: [],
}
const relations = {
  Project: { tasks: hasMany('Task'), brief: hasOne('Brief') },
  Task: { labels: belongsToMany('Label', { table: 'marks' }) },
}

/** Hooks note their calls in the context, and refuse the name "veto". */
function randomTypes({ chance, pick }) {
  const own = ({ userId }) => ({ owner_id: { eq: userId } })
  const typeOf = (type) => {
    const isChild = MEMBERS[type].includes('project')
    const policies = [
      own,
      own,
      () => false,
      () => (type === 'Mark' ? { label_id: { neq: 3 } } : { name: { neq: 'n2' } }),
    ]
    if (isChild) policies.push(() => ({ project: { name: { neq: 'n2' } } }))
    const hook =
      (label) =>
      ({ input, row, context }) => {
        if (input.name === 'veto') throw new GraphQLError('No.', { extensions: { code: 'HOOK' } })
        context.calls.push(`${label} ${type} ${JSON.stringify(row)}`)
      }
    const rule = (kind) => {
      if (chance(0.08)) return false
      const guards = {
        ...(chance(0.4) && { policy: pick(policies) }),
        ...(chance(0.6) && { before: hook(`before ${kind}`), after: hook(`after ${kind}`) }),
      }
      if (kind === 'delete') return guards
      const key = kind === 'update' ? [] : type === 'Mark' ? ['taskId', 'labelId'] : ['id']
      const fields = [...key, ...MEMBERS[type]].filter((name) => chance(name === 'project' ? 0.7 : 0.95))
      const set = {
        ...(chance(kind === 'create' ? 0.8 : 0.2) && { owner_id: ({ context }) => context.userId }),
        ...(isChild && chance(0.15) && { project_id: () => 1 }),
      }
      return { ...guards, fields, set }
    }
    const mutations = { create: rule('create'), update: rule('update') || true, delete: rule('delete') }
    if (!mutations.create && type !== 'Mark' && chance(0.5)) mutations.create = true
    return { relations: relations[type], mutations, ...(chance(0.3) && { policy: own }) }
  }
  return Object.fromEntries(Object.keys(MEMBERS).map((type) => [type, typeOf(type)]))
}

/** GraphQL's spelling of a value. */
const literal = (value) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:')
const create = (type, input) => `create${type}(input: ${literal(input)}) { __typename }`
const update = (type, id, input) => `update${type}(id: ${id}, input: ${literal(input)}) { __typename }`

/** A nested write, and the root writes that do the same. */
function randomWrite({ pick, int, times, chance }, schema) {
  let lastId = 10
  const fresh = () => ({ id: ++lastId, name: chance(0.1) ? 'veto' : `n${lastId}` })
  /** A field that the root input lacks is left to `set`, and the rows are compared afterwards. */
  const under = (input, project) => (schema.getType(input)?.getFields().project ? { project } : {})
  const move = (type, id, project) => update(type, id, under(`${type}Update`, project))
  const createUnder = (type, row, id) => create(type, { ...row, ...under(`${type}Create`, { connect: id }) })
  const linked = (task, label) => task < 4 && label < 3
  const attach = (taskId, labelId) => (linked(taskId, labelId) ? [] : [create('Mark', { taskId, labelId })])
  const [id, other] = [pick([1, 1, 1, 2, 3, 4]), int(1, 4)]
  const firstOrCreate = (type) => {
    const row = { ...fresh(), ...(chance(0.5) && { name: `n${other}` }) }
    return row.name === `n${other}` ? [row, other, []] : [row, row.id, [create(type, row)]]
  }
  const withRelation = (type, make) => {
    const parent = chance(0.3) ? fresh() : undefined
    const [input, roots] = make(parent?.id ?? id)
    return parent
      ? [create(type, { ...parent, ...input }), [create(type, parent), ...roots]]
      : [update(type, id, input), [update(type, id, {}), ...roots]]
  }
  const onProject = (make) => () => withRelation('Project', make)
  const onTask = (make) => () => withRelation('Task', make)
  const release = (project) => ([1, 2, 4].includes(project) ? [move('Brief', project, { disconnect: true })] : [])
  return pick([
    onProject((project) => {
      const tasks = times(1, 4, fresh)
      return [{ tasks: { create: tasks } }, tasks.map((task) => createUnder('Task', task, project))]
    }),
    onProject((project) => [{ tasks: { connect: [other] } }, [move('Task', other, { connect: project })]]),
    onProject(() => [{ tasks: { delete: [other] } }, [`deleteTask(id: ${other})`]]),
    onProject(() => {
      const input = { name: pick(['veto', 'n2', 'new', 'new']) }
      return [{ tasks: { update: [{ id: other, input }] } }, [update('Task', other, input)]]
    }),
    onProject((project) => {
      const [task, label] = [fresh(), fresh()]
      return [
        { tasks: { create: [{ ...task, labels: { attach: [{ firstOrCreate: label }] } }] } },
        [createUnder('Task', task, project), create('Label', label), ...attach(task.id, label.id)],
      ]
    }),
    onProject((project) => {
      const brief = fresh()
      return [{ brief: { create: brief } }, [...release(project), createUnder('Brief', brief, project)]]
    }),
    onProject((project) => [{ brief: { connect: 3 } }, [...release(project), move('Brief', 3, { connect: project })]]),
    onProject((project) => [{ brief: { disconnect: true } }, release(project)]),
    onTask((task) => [{ labels: { attach: [{ id: other }] } }, attach(task, other)]),
    onTask((task) => {
      const roots = linked(task, other) ? [`deleteMark(taskId: ${task}, labelId: ${other})`] : attach(task, other)
      return [{ labels: { toggle: [{ id: other }] } }, roots]
    }),
    onTask((task) => {
      const [row, label, roots] = firstOrCreate('Label')
      return [{ labels: { attach: [{ firstOrCreate: row }] } }, [...roots, ...attach(task, label)]]
    }),
    () => {
      const project = fresh()
      const connect = update('Task', id, { project: { connect: project.id } })
      return [update('Task', id, { project: { create: project } }), [create('Project', project), connect]]
    },
    () => {
      const [row, connect, roots] = firstOrCreate('Project')
      return [
        update('Task', id, { project: { firstOrCreate: row } }),
        [...roots, update('Task', id, { project: { connect } })],
      ]
    },
  ])()
}

describe.each(seeds.flatMap((seed) => engines.map((engine) => [engine, seed])))(
  'on %s with seed %i',
  (engine, seed) => {
    const app = fixture(engine, {
      tables,
      typeDefs,
      types: { Project: { relations: relations.Project }, Task: { relations: relations.Task } },
    })

    /** The code of the first error, the hooks that were called, and the rows afterwards. */
    async function outcomeOf(gateway, fields) {
      const context = { userId: 1, calls: [] }
      const query = `mutation { ${fields.map((field, i) => `f${i}: ${field}`).join(' ')} }`
      const { data, errors } = await gateway.execute({ query, context })
      const code = errors && (data === undefined ? 'INVALID' : errors[0].extensions.code)
      return {
        code,
        message: errors?.[0].message,
        calls: context.calls.sort(),
        rows: await snapshot(app.database, tables),
      }
    }

    test('under random rules, a nested write does what its root writes do, or nothing', async () => {
      const dice = seededDice(seed)
      const before = await snapshot(app.database, tables)
      const codes = []
      for (let config = 0; config < CONFIGS; config++) {
        const gateway = await app.open({ types: randomTypes(dice) })
        for (let write = 0; write < WRITES; write++) {
          const [nested, roots] = randomWrite(dice, gateway.schema)
          const label = `config ${config}: ${nested}\nat the root: ${roots.join(' ')}`
          const outcome = await outcomeOf(gateway, [nested])
          codes.push(outcome.code)
          if (outcome.code) {
            expect(REFUSALS, `${label}\n${outcome.message}`).toContain(outcome.code)
            expect(outcome.rows, label).toEqual(before)
            continue
          }
          await reset(app.database, tables)
          expect(outcome, label).toEqual(await outcomeOf(gateway, roots))
          await reset(app.database, tables)
        }
        await gateway.close()
      }
      expect(codes.filter((code) => !code).length).toBeGreaterThan(codes.length / 10)
      expect(codes.filter((code) => code === 'FORBIDDEN').length).toBeGreaterThan(codes.length / 20)
    })
  },
)
