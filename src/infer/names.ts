// From the names in a database to GraphQL names.
import pluralize from 'pluralize'
import { capitalize, words } from '../model/names.js'

/** Letters that do not decompose into an ASCII letter and accents. */
const SPELLINGS = new Map(
  [
    'ßss æae œoe øo đd ðd þth łl ıi',
    'аa бb вv гg ґg дd еe єye жzh зz иi іi кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ ыy ь эe юyu яya',
    'αa βv γg δd εe ζz ηi θth ιi κk λl μm νn ξx οo πp ρr σs ςs τt υy φf χch ψps ωo',
  ].flatMap((line) => line.split(' ').map((entry) => [entry[0]!, entry.slice(1)])),
)

/** The words of a name in lower-case ASCII. A name in a script that has no spelling here has no words. */
export function asciiWords(name: string): string[] {
  if (/^\w*$/.test(name)) return words(name)
  const plain = name
    .replaceAll('%', ' percent ')
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
  return words(plain.replace(/[^\p{L}\d]+/gu, ' ')).flatMap(
    (word) => word.replace(/[^a-z\d]/gu, (letter) => SPELLINGS.get(letter) ?? ' ').match(/\S+/g) ?? [],
  )
}

export function pascal(parts: readonly string[]): string {
  return parts.map(capitalize).join('').replace(/^\d/, '_$&')
}

export function camel(parts: readonly string[]): string {
  return pascal(parts).replace(/^./, (first) => first.toLowerCase())
}

/** One name in camelCase out of several, in any case. */
export function fieldName(...names: string[]): string {
  return camel(names.flatMap(asciiWords))
}

export function singular(parts: readonly string[]): string[] {
  // Nobody calls a row of `metadata` a metadatum.
  const isKept = (word: string) => word.length < 3 || /(data|media)$|^(sms|gps|dns|canvas)$/.test(word)
  return parts.map((word, i) => (i < parts.length - 1 || isKept(word) ? word : pluralize.singular(word)))
}

/** Sorts alike in every locale. */
export function sortedByName<T extends { name: string }>(items: Iterable<T>): T[] {
  return [...items].sort((a, b) => a.name.localeCompare(b.name, 'en'))
}

export function isEnumValue(name: string): boolean {
  return /^(?!(true|false|null)$|__)[A-Za-z_]\w*$/.test(name)
}

/** The names that are taken in one scope. */
export class Names extends Set<string> {
  reserve(names: readonly string[]): void {
    for (const name of names) this.add(name)
  }

  /** Takes the first candidate that is free, or else the first candidate with a number appended. */
  claim(...candidates: (string | false | undefined)[]): string {
    const given = candidates.filter((candidate): candidate is string => Boolean(candidate))
    let name = given.find((candidate) => !this.has(candidate))
    for (let n = 2; name === undefined || this.has(name); n++) name = `${given[0]!.replace(/\d$/, '$&_')}${n}`
    this.add(name)
    return name
  }

  /** Takes a name for a list, and the names of the fields that are generated beside a list. */
  claimList(...candidates: (string | false | undefined)[]): string {
    const name = this.claim(...candidates)
    this.reserve(['Count', 'Aggregate', 'Groups', 'Connection'].map((suffix) => name + suffix))
    return name
  }
}
