// Tells a client which part of its input a constraint refused, without repeating the database's own words.

import type { Column } from '../../catalog.js'
import { badInput, codedError, messageOf } from '../../errors.js'
import type { Runtime } from '../../execute/request-state.js'
import { Failure } from '../../failure.js'
import type { Entity } from '../../model/model.js'
import type { Changes } from '../changes.js'

/** `changes` is undefined for a delete. */
export function violation(
  { triggerMessages }: Runtime,
  error: unknown,
  entity: Entity,
  at: string,
  changes?: Changes,
): unknown {
  if (!(error instanceof Failure)) return error
  const named = () => (changes && culprits(error, entity, changes)) || at
  switch (error.reason) {
    case 'unique':
      return codedError(
        'CONFLICT',
        `${named()} must be unique, and another ${entity.exposed ? entity.name : 'row'} has this value.`,
      )
    case 'foreignKey':
      return codedError(
        'CONFLICT',
        changes
          ? `${named()} breaks a reference between rows.`
          : `${at} would leave rows that refer to no ${entity.name}.`,
      )
    case 'notNull':
      return badInput(`${named()} leaves a column without the value that it needs.`)
    case 'check':
      return badInput(`${named()} breaks a check of ${entity.exposed ? entity.name : 'its table'}.`)
    case 'trigger':
      return badInput(
        triggerMessages
          ? error.message
          : `${at} is refused by a trigger of ${entity.exposed ? entity.name : 'its table'}.`,
      )
    case 'forbidden':
      return refusedWrite(entity, at)
    case 'badValue':
    case 'badOperand':
      return badInput(`${named()} has a value that its column cannot hold.`)
    default:
      return error
  }
}

/** For a write that the database forbids, or skips without an error. */
export function refusedWrite(entity: Entity, at: string): Error {
  return codedError(
    'FORBIDDEN',
    `${at}: the database does not permit this write to ${entity.exposed ? entity.name : 'its table'}.`,
  )
}

/** The parts of the input whose columns the error names, itself or by an index or a foreign key; or else all of them. */
function culprits({ cause }: Failure, { table }: Entity, changes: Changes): string {
  const { column, constraint } = (cause ?? {}) as { column?: string; constraint?: string }
  // MySQL's message starts with the value, which is the client's text.
  const text =
    column ??
    constraint ??
    messageOf(cause)
      .replace(/^Duplicate entry .* for key/s, '')
      .replace(/REFERENCES .*/s, '')
  const mentions = (name: string) =>
    new RegExp(`(?<![\\p{L}\\d])${name.replace(/\W/g, '\\$&')}(?![\\p{L}\\d])`, 'i').test(text)
  const isPrimary = (candidate: Column) => /\bPRIMARY\b/.test(text) && table.primaryKey.includes(candidate)
  const byKey = (candidate: Column) =>
    table.indexes.some(({ name, parts }) => mentions(name) && parts.includes(candidate.name)) ||
    table.foreignKeys.some(({ name, columns }) => name && mentions(name) && columns.includes(candidate))
  const tests = [
    (candidate: Column) => isPrimary(candidate) || byKey(candidate),
    (candidate: Column) => mentions(candidate.name),
    () => true,
  ]
  const found = tests.map((test) => changes.columns.filter(test)).find((columns) => columns.length > 0) ?? []
  return [...new Set(found.map((candidate) => changes.originOf(candidate)))].join(' or ')
}
