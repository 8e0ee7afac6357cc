// The world's tables, with few and awkward rows: nulls, ties, dangling keys, repeated links, cycles and malformed JSON.
import { seededDice } from './dice.js'

const CODES = ['a', 'A', 'b', '7', '10', 'null', "o'k"]
const WORDS = ['ant', 'Ant', 'anteater', 'bee', 'a_t', '50%', 'a\\b', 'say "hi"', "it's", 'élan', '', 'a,b', '10', '9']
const TIMES = [
  '2024-03-01 08:15:00',
  '2024-03-01 08:15:00.000001',
  '2024-03-01 08:15:00.250',
  '1999-12-31 23:59:59.999999',
  '2025-01-01 00:00:00',
]
const MONEY = ['0.10', '0.20', '0.30', '7.50', '10.00', '-3.25']
const MALFORMED = [null, true, 1.5, '1abc', '', {}, [1], { id: 2 }, 'x']
// The last three are one number to a double.
const POST_IDS = [1, 2, 3, 4, 5, 6, 7, 10, 11, 9007199254740992n, 9007199254740993n, 9007199254740994n]
const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1)

export function tablesFor(seed) {
  const { pick, chance, int, times } = seededDice(seed)
  const orNull = (value) => (chance(0.2) ? null : value)
  const word = () => pick(WORDS)
  const small = () => orNull(int(-1, 4))
  const deleted = () => (chance(0.2) ? TIMES[0] : null)
  const userId = () => int(1, 11)
  const code = () => pick([...CODES, 'gone'])
  const postId = () => pick([...POST_IDS, 99])
  const region = () => pick(['n', 'N', 's'])
  const jsonKey = (key) => (chance(0.15) ? pick(MALFORMED) : typeof key === 'bigint' || chance(0.3) ? String(key) : key)
  const jsonList = (make) => (chance(0.15) ? pick([null, undefined, 1, '1', {}, { a: 1 }, '[1]']) : times(0, 4, make))
  const morph = (name) => {
    const type = pick(['App\\Models\\Post', 'App\\Models\\Post', 'App\\Models\\Post', 'Video', 'Video', 'Post'])
    return { [`${name}_type`]: type, [`${name}_id`]: type === 'Video' ? int(1, 5) : postId() }
  }
  const options = () => ({
    theme: pick(['dark', 'Dark', 'light', 'null', null, undefined]),
    pinned_id: jsonKey(postId()),
    team_codes: jsonList(() => jsonKey(pick([code(), code(), 7, 10]))),
    slots: jsonList(() => jsonKey(int(1, 3))),
    skills: jsonList(() => (chance(0.1) ? pick(MALFORMED) : { tag_id: jsonKey(int(1, 6)), level: small() })),
  })
  const distinct = (rows, ...key) => [...new Map(rows.map((row) => [String(key.map((k) => row[k])), row])).values()]
  // Rows are stored out of key order, so that no answer is right by luck.
  const table = (columns, rows, more) => ({
    columns,
    rows: rows
      .map((row) => [int(0, 999), row])
      .sort(([a], [b]) => a - b)
      .map(([, row]) => row),
    ...more,
  })
  const text = 'varchar(30)'
  const deleted_at = 'datetime null'

  // biome-ignore format: a table's columns on one line, and its rows on the next
  return {
    teams: table(
      { code: text, name: text, budget: 'decimal(8,2) null' },
      CODES.map((code) => ({ code, name: word(), budget: orNull(pick(MONEY)) })),
      { key: ['code'] },
    ),
    shelves: table(
      { region: text, slot: 'int', size: 'int null' },
      distinct(times(12, 12, () => ({ region: region(), slot: int(1, 3), size: small() })), 'region', 'slot'),
      { key: ['region', 'slot'] },
    ),
    users: table(
      {
        id: 'int', name: text, age: 'int null', active: 'boolean', joined_at: 'datetime null', options: 'json null',
        team_code: `${text} null`, manager_id: 'int null', region: `${text} null`, slot: 'int null', deleted_at,
      },
      upTo(10).map((id) => ({
        id, name: word(), age: orNull(pick([9, 30, 30, 41, 100])), active: chance(0.6), joined_at: orNull(pick(TIMES)),
        options: chance(0.1) ? pick([null, [], 3]) : options(),
        team_code: orNull(code()), manager_id: orNull(userId()), region: orNull(region()), slot: int(1, 3), deleted_at: deleted(),
      })),
      { indexes: [['team_code']] },
    ),
    memberships: table(
      { id: 'int', team_code: text, user_id: 'int null', role: `${text} null`, level: 'int null' },
      upTo(26).map((id) => ({ id, team_code: code(), user_id: orNull(userId()), role: orNull(pick(['lead', 'guest'])), level: small() })),
    ),
    friendships: table(
      { user_id: 'int', friend_id: 'int', since: 'int null' },
      distinct(times(14, 14, () => ({ user_id: userId(), friend_id: userId(), since: small() })), 'user_id', 'friend_id'),
      { key: ['user_id', 'friend_id'] },
    ),
    posts: table(
      {
        id: 'bigint', title: text, status: `${text} null`, votes: 'int null', price: 'decimal(8,2) null', published_at: 'datetime null',
        user_id: 'int null', category_id: 'int null', task_ids: 'json null', deleted_at,
      },
      POST_IDS.map((id) => ({
        id, title: word(), status: orNull(pick(['live', 'live', 'draft'])), votes: small(), price: orNull(pick(MONEY)), published_at: orNull(pick(TIMES)),
        user_id: chance(0.1) ? null : pick([1, 2, int(1, 6), userId()]), category_id: orNull(int(1, 13)),
        task_ids: jsonList(() => jsonKey(int(1, 11))) ?? null, deleted_at: deleted(),
      })),
      { indexes: [['user_id']] },
    ),
    videos: table(
      { id: 'int', title: text, views: 'bigint null', rating: 'double null', shot_on: 'date null' },
      upTo(4).map((id) => ({
        id, title: word(), views: orNull(pick(POST_IDS.slice(-5))), rating: orNull(pick([0.5, 2.25, -1, 1e10])), shot_on: orNull(pick(TIMES).slice(0, 10)),
      })),
    ),
    comments: table(
      { id: 'int', body: `${text} null`, votes: 'int', user_id: 'int null', commentable_type: text, commentable_id: 'bigint', deleted_at },
      upTo(22).map((id) => ({ id, body: orNull(word()), votes: int(0, 3), user_id: orNull(userId()), ...morph('commentable'), deleted_at: deleted() })),
    ),
    tags: table({ id: 'int', name: text }, upTo(5).map((id) => ({ id, name: word() }))),
    taggables: table(
      { id: 'int', tag_id: 'int', taggable_type: text, taggable_id: 'bigint', weight: 'int null' },
      upTo(30).map((id) => ({ id, tag_id: int(1, 6), ...morph('taggable'), weight: small() })),
    ),
    categories: table(
      { id: 'int', name: text, weight: 'int null', parent_id: 'int null', deleted_at },
      upTo(12).map((id) => ({
        id, name: word(), weight: small(), deleted_at: chance(0.6) ? deleted() : null,
        parent_id: { 1: null, 2: 1, 6: pick([null, 99, 6]), 7: 9, 8: 7, 9: 8 }[id] ?? (id === 1 || id === 6 ? null : int(1, id - 1)),
      })),
      { indexes: [['parent_id']] },
    ),
    tasks: table(
      { id: 'int', name: text, hours: 'int null', deleted_at },
      upTo(10).map((id) => ({ id, name: word(), hours: small(), deleted_at: chance(0.6) ? deleted() : null })),
    ),
    task_edges: table(
      { parent_id: 'int', child_id: 'int', cost: 'int null' },
      distinct(times(16, 16, () => {
        const parent_id = int(1, 10)
        return { parent_id, child_id: chance(0.15) ? int(2, 10) : int(parent_id + 1, 11), cost: small() }
      }), 'parent_id', 'child_id'),
      { key: ['parent_id', 'child_id'] },
    ),
  }
}
