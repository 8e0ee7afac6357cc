// Where a column without a foreign key points, going by names and types. In doubt, it points nowhere.
import { type Column, type Table, tableLabel } from '../catalog.js'
import { loose } from '../model/names.js'
import { groupBy } from '../util/group-by.js'
import type { Design, TypeDesign } from './design.js'
import { asciiWords, singular } from './names.js'
import { sharedPrefix, withoutPrefix } from './scope.js'
import { isPersonRole, type Spelling, spellingsOf, whyDoubtful } from './spellings.js'

export interface Guess {
  readonly to: TypeDesign
  readonly role: readonly string[]
  /** Why the guess should not be made. */
  readonly doubt?: string
}

/** The longest text that is taken for a code or a UUID. */
const MAX_CODE_LENGTH = 36

export class Guesser {
  /** Tables that are left out are here too, so that their keys are not taken for another table's. */
  readonly #byName: Map<string, Table[]>
  readonly #byEnding = new Map<string, Table[]>()
  readonly #prefix: string

  constructor(private readonly design: Design) {
    const tables = design.catalog.tables.filter((table) => !table.view)
    this.#byName = groupBy(tables, (table) => singularWords(table.name).join(''))
    this.#prefix = design.options.prefix || (sharedPrefix(design.catalog, design.options) ?? '')
    for (const table of tables) {
      const parts = singularWords(table.name)
      for (let i = 1; i < parts.length; i++) {
        const ending = parts.slice(i).join('')
        if (!this.#byEnding.has(ending)) this.#byEnding.set(ending, [])
        this.#byEnding.get(ending)!.push(table)
      }
    }
  }

  /** The tables of a name, in any schema. */
  named(words: readonly string[]): Table[] {
    return this.#byName.get(singularWords(words.join('_')).join('')) ?? []
  }

  guess(from: TypeDesign, column: Column): Guess | undefined {
    if (!['int', 'decimal', 'text', 'uuid', 'bytes', 'any'].includes(column.type.kind)) return undefined
    const spellings = spellingsOf(column.name)
    let lookalike: Guess | undefined
    for (const spelling of spellings) {
      const tables = this.#tablesFor(from.table, spelling.noun)
      if (tables.length > 0) {
        const guess = this.#choose(from, column, spelling, tables)
        return guess && lookalike ? lookalike : guess
      }
      // `content_type_id` more likely means `django_content_type` than `types`.
      const [longer, second] = this.#byEnding.get(singularWords(spelling.noun.join('_')).join('')) ?? []
      const to = longer && !second && spelling.keyWord === 'id' && this.#target(longer, column)
      if (to && to !== from) lookalike ??= { to, role: spelling.role, doubt: 'only the end of that name matches' }
    }
    const whole = spellings.find((spelling) => spelling.keyWord === 'id') ?? spellings[0]
    return whole && (this.#parent(from, column, whole) ?? lookalike ?? this.#person(from, column, whole))
  }

  /** The tables that a noun can mean, seen from a table: those of its own schema first, and under its own prefix. */
  #tablesFor(from: Table, noun: readonly string[]): Table[] {
    const own = singularWords(from.name)
    const name = singularWords(noun.join('_')).join('')
    const under = (prefix: string) => this.#byName.get(prefix + name) ?? []
    const isLocal = (table: Table) => table.schema === from.schema
    // A multisite install numbers each site's tables: `wp_2_posts`.
    const site = own.slice(0, own.findIndex((word) => /^\d+$/.test(word)) + 1).join('')
    const ofSite = site ? under(site).filter(isLocal) : []
    if (ofSite.length > 0) return ofSite

    const shared = singularWords(this.#prefix).join('')
    const rest = singularWords(withoutPrefix(from.name, this.#prefix))
    const base = withoutPrefix(from.name, this.#prefix) === from.name ? '' : shared
    const prefixes = [base, ...rest.map((_, i) => base + rest.slice(0, i + 1).join(''))]
    const local = prefixes.flatMap(under).filter(isLocal)
    if (local.length > 0) return local
    const others = under(base ? '' : shared)
    return [others.filter(isLocal), others.filter((table) => table.visible)].find((found) => found.length > 0) ?? others
  }

  #choose(from: TypeDesign, column: Column, spelling: Spelling, tables: readonly Table[]): Guess | undefined {
    const { role, qualifier, keyWord, noun } = spelling
    const own = singularWords(from.table.name)
    const isKey = from.key.length === 1 && from.key[0] === column
    // `mail_queue.queue_id` is the table's own id.
    if (isKey && (qualifier.length > 0 || !keyWord || own.join('').endsWith(singular(noun).join('')))) return undefined
    // `user_groups` is no table of groups if it has a `group_id` beside its key.
    const refersOn = (table: Table) => table.columns.some((other) => !isOwnKey(table, other) && isSpelt(other, noun))
    const isBareName = (table: Table) =>
      singularWords(withoutPrefix(table.name, this.#prefix)).join('') === singularWords(noun.join('_')).join('')
    // `child_themes.parent_theme_id` means `themes`, and `chat_threads.parent_thread_id` its own table.
    const maySelfRefer = qualifier.length > 0 && !from.table.columns.some((other) => isLinkOfOwnName(from.table, other))
    const others = tables.filter((table) => table !== from.table || maySelfRefer)
    const fitting = others.filter((table) => !refersOn(table))
    const sameKey = fitting.filter(({ primaryKey: [key] }) => key && isSpelt(key, noun))
    const [table, second] = sameKey.length > 0 ? sameKey : fitting
    // Beside a table `state`, `supply_order_history.id_state` may still mean `supply_order_state`.
    const namesakes = /^(state|status|type)$/.test(noun.join('')) ? fitting : []
    const rival =
      second ??
      namesakes.find((other) => other !== table && other.primaryKey.length === 1) ??
      this.#abbreviated(from.table, noun)
    const to = table && this.#target(table, column)
    if (!to) return undefined
    const key = to.key[0]!
    if (keyWord && keyWord !== 'id' && asciiWords(key.name).at(-1) !== keyWord) {
      if (!(/^[ug]uid$/.test(keyWord) && key.type.kind === 'uuid')) return undefined
    }
    if (!keyWord && !couldBeBareKey(column, key)) return undefined
    const doubt =
      (rival && `it could as well point to ${tableLabel(rival)}`) ||
      (!keyWord && from.table.columns.some((other) => isSpelt(other, noun)) && 'another column is named as that key') ||
      whyDoubtful(spelling, own, column.type.kind === 'text' || !isBareName(table))
    return { to, role, doubt }
  }

  /** `assign_submission.assignment` may mean the table `assign`, even where there is a table `assignment`. */
  #abbreviated(from: Table, noun: readonly string[]): Table | undefined {
    const word = singular(noun).join('')
    const short = noun.length === 1 && /^(.{3,}?)(ment|ion|ation|ing)$/.exec(word)?.[1]
    const [first = ''] = singularWords(withoutPrefix(from.name, this.#prefix))
    const isShort = short && first.startsWith(short) && !first.startsWith(word)
    return isShort ? this.#tablesFor(from, [short]).find((table) => table !== from) : undefined
  }

  /** `id_parent`, `parentid`, WordPress's `post_parent`, and a bare `parent` beside `id`. */
  #parent(from: TypeDesign, column: Column, { role, keyWord }: Spelling): Guess | undefined {
    const own = singularWords(from.table.name)
    const rest = role.filter((word) => word !== 'parent')
    if (rest.length === role.length || !rest.every((word) => own.includes(word))) return undefined
    if (!this.#target(from.table, column) || from.key[0] === column) return undefined
    const key = from.key[0]!
    if (!keyWord && !couldBeBareKey(column, key)) return undefined
    const isClear = keyWord || rest.length > 0 || loose(key.name) === 'id'
    return { to: from, role: ['parent'], doubt: isClear ? undefined : 'its name does not say what the parent is' }
  }

  /** `author_id` and `created_by` often mean a user, but may mean an account, a member or a group. */
  #person(from: TypeDesign, column: Column, { role }: Spelling): Guess | undefined {
    const [users] = isPersonRole(role) ? this.#tablesFor(from.table, ['user']) : []
    const to = users && this.#target(users, column)
    return to && { to, role, doubt: 'its name does not say which table it means' }
  }

  /** The table's type, if it is served and the column could hold its key. */
  #target(table: Table, column: Column): TypeDesign | undefined {
    const to = this.design.types.get(table)
    if (to?.key.length !== 1 || table.view) return undefined
    const kinds = [column, to.key[0]!].map(({ type }) =>
      type.kind === 'decimal' && type.scale ? 'fraction' : type.kind,
    )
    return kinds[0] === kinds[1] || kinds.includes('any') ? to : undefined
  }
}

function isOwnKey(table: Table, column: Column): boolean {
  return table.primaryKey.length === 0 || table.primaryKey.includes(column)
}

function isLinkOfOwnName(table: Table, column: Column): boolean {
  return !isOwnKey(table, column) && isSpelt(column, singularWords(table.name))
}

/** Whether a column is `noun_id` or `id_noun`. */
function isSpelt({ name }: Column, noun: readonly string[]): boolean {
  return [`${noun.join('')}id`, `id${noun.join('')}`].includes(loose(name))
}

/** With no `id` in the name, the types must agree exactly: a smallint `feedback` is a flag. */
function couldBeBareKey({ type }: Column, { type: key }: Column): boolean {
  // SQLite gives all integers 64 bits.
  const isSmall = ({ native }: Column['type']) => /small|tiny/i.test(native)
  if (type.kind !== 'text') return type.kind === key.kind && type.bits === key.bits && isSmall(type) === isSmall(key)
  return type.length !== undefined && type.length === key.length && type.length <= MAX_CODE_LENGTH
}

function singularWords(name: string): string[] {
  return asciiWords(name).map(singularWord)
}

const singulars = new Map<string, string>()

function singularWord(word: string): string {
  if (!singulars.has(word)) singulars.set(word, singular([word])[0]!)
  return singulars.get(word)!
}
