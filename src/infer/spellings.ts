// How a column's name may spell a key: `user_id`, `id_user`, `userid`, `acting_user_id`, `user`.
import { asciiWords, singular } from './names.js'

export interface Spelling {
  /** The words that name the target. */
  readonly noun: readonly string[]
  /** The words that say which part the target plays: `acting` in `acting_user_id`. */
  readonly qualifier: readonly string[]
  /** All of the name but its key word, which is what the relation is called. */
  readonly role: readonly string[]
  /** `id`, another word for a key such as `code`, or undefined where the column has the table's bare name. */
  readonly keyWord?: string
}

const ROLE = new RegExp(
  '^(\\d|\\w{2,}(ed|ing)|by|to|from|for|parent|child|root|target|source|src|dest|destination|origin|original|first|last|' +
    'latest|next|prev|previous|current|new|default|primary|secondary|main|base|head|home|away|owner|author|creator|' +
    'editor|sender|recipient|receiver|actor|assignee|reviewer|approver|manager|inviter|invitee|reply|other|real|' +
    'active|admin|delivery|invoice|payment|pickup|return|winner|loser|follower|friend|canonical|duplicate|fallback)$',
)
/** Words that mark an id as another system's. */
const FOREIGN = new RegExp(
  '^(ext|extern|external|remote|foreign|legacy|old|import|imported|migrated|upstream|third|provider|vendor|gateway|' +
    'partner|platform|processor|merchant|native|global|public|federated|anonymous|tracking|sso|oauth|oidc|saml|ldap|' +
    'idp|scim|crm|erp|psp|stripe|paypal|braintree|adyen|paddle|square|plaid|chargebee|gocardless|shopify|amazon|aws|' +
    'ebay|google|gcp|ga|firebase|apple|microsoft|ms|azure|facebook|fb|instagram|twitter|linkedin|youtube|vimeo|tiktok|' +
    'github|gh|gitlab|bitbucket|jira|trello|asana|slack|discord|telegram|tg|whatsapp|wechat|wx|zoom|twilio|mailchimp|' +
    'sendgrid|salesforce|sf|hubspot|zendesk|intercom|xero|quickbooks|netsuite|sap|okta|auth0|clerk|cognito|keycloak|' +
    'steam|twitch|spotify|reddit|osm|tmdb|imdb|wordpress|wp|unix|os|internal|local)$',
)
/** Nouns that a word before them turns into another thing: a `mime_type` is not one of `types`. */
const GENERIC = new RegExp(
  '^(type|kind|class|status|state|level|item|object|entity|entry|record|resource|key|code|value|field|group|set|list|' +
    'category|message|transaction|session|request|job|process|task|client|device|event|version|application|account|' +
    'source|method|rule|rate|template|profile|line|unit|zone|model|instance|reference|log|action|option|plan|role)$',
)
/** Nouns that as a column's whole name are more often a number or an enum than a key. */
const QUANTITY = new RegExp(
  '^(type|kind|status|state|level|order|position|rank|rating|score|grade|priority|severity|version|revision|page|' +
    'year|month|week|day|hour|time|date|period|size|weight|length|count|number|amount|price|cost|fee|tax|discount|' +
    'rate|point|credit|balance|stock|quantity|value|limit|quota|step|stage|attempt|sequence|index|role|mode|format|' +
    'flag|vote|view|like|action|event|result|code|port|line|scale|unit|round|floor|slot|season|episode|chapter|' +
    'volume|track|permission|visibility|gender|color|source|method|data|log|setting|option|notification|payment|salary)$',
)
const PERSON =
  /^(\w+ )*(by|author|owner|creator|editor|poster|sender|recipient|assignee|assigned to|reviewer|actor|doer)$/
const ABBREVIATIONS = new Map(
  Object.entries({ repo: 'repository', org: 'organization', dept: 'department', lang: 'language' }),
)

/** The ways to read a name, the most literal first. */
export function spellingsOf(name: string): Spelling[] {
  const parts = asciiWords(name)
  const [first = '', last = ''] = [parts[0], parts.at(-1)]
  if (parts.length > 1 && /^(id|fk)$/.test(first)) {
    const role = parts.slice(1).filter((word) => word !== 'id')
    // `id_address_delivery` has its qualifier last.
    const trailing = cuts(role).map(([noun, qualifier]) => ({ noun, qualifier, role, keyWord: 'id' }))
    const all = [...trailing.filter(({ qualifier }) => qualifier.every(isRole)), ...qualified(role, 'id')]
    return all.sort((a, b) => a.qualifier.length - b.qualifier.length)
  }
  if (parts.length > 1 && /^(id|fk)$/.test(last)) return qualified(parts.slice(0, -1), 'id')
  const bare: Spelling = { noun: parts, qualifier: [], role: parts }
  if (parts.length > 1 && /^(uuid|guid|uid|code|key|no|num|number)$/.test(last)) {
    return [bare, ...qualified(parts.slice(0, -1), last)]
  }
  const glued =
    /^([a-z]{3,})id$/.exec(last)?.[1] ?? (parts.length === 1 ? /^id([a-z]{3,})$/.exec(last)?.[1] : undefined)
  if (!glued) return [bare]
  // `relateduserid` shows no boundary, so it is cut only after a word that is known as a qualifier.
  const unglued = cuts([...glued]).flatMap(([head, tail]) => {
    const [qualifier, noun] = [[...parts.slice(0, -1), head.join('')], [tail.join('')]]
    return tail.length > 2 && isRole(head.join(''))
      ? { noun, qualifier, role: [...qualifier, ...noun], keyWord: 'id' }
      : []
  })
  return [bare, ...qualified([...parts.slice(0, -1), glued], 'id'), ...unglued]
}

function qualified(role: readonly string[], keyWord: string): Spelling[] {
  return role.flatMap((_, i) => {
    // `user1_id` and `user2_id`.
    const noun = role.slice(i)
    const unnumbered = noun.map((word) => word.replace(/(?<=[a-z]{3})\d$/, ''))
    const spelt = noun.map((word) => ABBREVIATIONS.get(word) ?? word)
    const nouns = [noun, ...[unnumbered, spelt].filter((other) => String(other) !== String(noun))]
    return nouns.map((words) => ({ noun: words, qualifier: role.slice(0, i), role, keyWord }))
  })
}

function cuts<T>(items: readonly T[]): [T[], T[]][] {
  return items.slice(1).map((_, i) => [items.slice(0, i + 1), items.slice(i + 1)])
}

function isRole(word: string): boolean {
  return ROLE.test(word)
}

export function isPersonRole(role: readonly string[]): boolean {
  return PERSON.test(role.join(' '))
}

/**
 * Why the words alone do not make a key, if they do not. `ownWords` are those of the column's table, in the singular.
 * A match `isWeak` where the key is text, or the noun is only the end of the target's name.
 */
export function whyDoubtful(spelling: Spelling, ownWords: readonly string[], isWeak: boolean): string | undefined {
  const { noun, qualifier, keyWord } = spelling
  const word = noun.join('')
  if (!keyWord) {
    if (ownWords.slice(1).includes(singular(noun).join(''))) return undefined
    return QUANTITY.test(word) || singular(noun).join('') !== word ? 'it may be a plain number or a count' : undefined
  }
  if (qualifier.length === 0) return undefined
  if (qualifier.some((part) => FOREIGN.test(part))) return "it may be another system's id"
  if (isRole(qualifier.at(-1)!) || qualifier.every((part) => ownWords.includes(part))) return undefined
  return isWeak || GENERIC.test(word) ? `"${spelling.role.join(' ')}" may be another thing` : undefined
}
