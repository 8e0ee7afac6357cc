import * as words from './words.js'

export type Row = Record<string, string | number | null>

const POSTS = 240
const START = Date.UTC(2024, 0, 1)
const MINUTES_A_DAY = 24 * 60

/** The rows of each table, the same on every run. */
export function generateRows(): Record<string, Row[]> {
  const random = new Random()
  const organizations = numbered(words.organizations.map((name) => ({ name })))
  const teams = numbered(
    organizations.flatMap(({ id }) =>
      words.teams.map((name) => ({ organization_id: id, name, budget: `${20_000 + random.below(80_000)}.50` })),
    ),
  )
  const skills = numbered(
    [...new Set(words.skillSteps.flatMap((step) => [step[0], step[1]]))].map((name) => ({ name })),
  )
  const skillId = (name: string) => skills.find((skill) => skill.name === name)!.id
  const users = numbered(
    words.names.map((name, i) => ({
      // The last two have no team.
      team_id: i < words.names.length - 2 ? teams[i % teams.length]!.id : null,
      name,
      joined_on: moment(-random.below(1_000) * MINUTES_A_DAY).slice(0, 10),
      profile: JSON.stringify({
        city: random.one(words.cities),
        skill_ids: random.some(skills, 4).map(({ id }) => id),
      }),
    })),
  )
  const categories = flattened(words.categories)
  const leaves = categories.filter(({ id }) => !categories.some((other) => other.parent_id === id))
  const tags = numbered(words.tags.map((name) => ({ name })))

  const posts = numbered(
    Array.from({ length: POSTS }, (_, i) => {
      const category = random.one(leaves)
      const minute = i * 2 * MINUTES_A_DAY + random.below(MINUTES_A_DAY)
      const isDraft = i % 9 === 8
      return {
        author_id: random.one(users).id,
        category_id: category.id,
        title: random.one(words.titles).replace('%', category.name.toLowerCase()),
        body: random.some(words.sentences, 5).join(' '),
        status: isDraft ? 'DRAFT' : 'PUBLISHED',
        views: isDraft ? 0 : random.below(5_000),
        published_at: isDraft ? null : moment(minute),
        deleted_at: i % 20 === 19 ? moment(minute + 30 * MINUTES_A_DAY) : null,
      }
    }),
  )
  const published = posts.filter(({ status }) => status === 'PUBLISHED')
  const comments = numbered(
    published.flatMap((post) =>
      random.some(words.remarks, 7).map((body) => ({
        post_id: post.id,
        author_id: random.one(users).id,
        body,
        votes: random.below(40),
        deleted_at: random.below(25) === 0 ? post.published_at : null,
      })),
    ),
  )
  const reactions = numbered(
    Array.from({ length: 3 * POSTS }, (_, i) => ({
      user_id: random.one(users).id,
      subject_type: i % 2 === 0 ? 'Post' : 'Comment',
      subject_id: random.one<{ id: number }>(i % 2 === 0 ? published : comments).id,
      kind: random.one(words.reactions),
    })),
  )

  return {
    organizations,
    teams,
    users,
    skills,
    skill_steps: words.skillSteps.map(([from, to, hours]) => ({
      parent_id: skillId(from),
      child_id: skillId(to),
      hours,
    })),
    categories,
    posts,
    tags,
    post_tag: posts.flatMap((post) => random.some(tags, 3).map((tag) => ({ post_id: post.id, tag_id: tag.id }))),
    comments,
    reactions,
  }
}

function numbered<T extends Row>(rows: T[]): (T & { id: number })[] {
  return rows.map((row, i) => ({ id: i + 1, ...row }))
}

function moment(minutes: number): string {
  return new Date(START + minutes * 60_000).toISOString().slice(0, 19).replace('T', ' ')
}

type Category = { id: number; parent_id: number | null; name: string }

function flattened(outline: words.Outline, parent: number | null = null, rows: Category[] = []): Category[] {
  for (const [name, children] of Object.entries(outline)) {
    const id = rows.length + 1
    rows.push({ id, parent_id: parent, name })
    flattened(children, id, rows)
  }
  return rows
}

/** A Lehmer generator with a fixed seed. */
class Random {
  #state = 20_240_101

  below(bound: number): number {
    this.#state = (this.#state * 48_271) % 2_147_483_647
    return this.#state % bound
  }

  one<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!
  }

  /** From one to `most` different items. */
  some<T>(items: readonly T[], most: number): T[] {
    const left = [...items]
    return Array.from({ length: 1 + this.below(most) }, () => left.splice(this.below(left.length), 1)[0]!)
  }
}
