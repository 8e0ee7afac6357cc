// What the demo's rows are made of. All of it is made up.
export interface Outline {
  readonly [name: string]: Outline
}

export const organizations = ['Amber Works', 'Birch Labs', 'Cobalt Studio']
export const teams = ['Platform', 'Product', 'Research', 'Support']
export const names = (
  'Ada Bao Cleo Dev Elif Femi Gus Hana Ivo Juno Kai Lena Milo Nia Omar Pia Quinn Rosa Sami Tove ' +
  'Uma Vik Wren Xia Yuri Zoë Anouk Björn Chidi Dara Emeka Freya Goran Hugo Inès Jae Kofi Luz Mei Noor'
).split(' ')
export const cities = ['Accra', 'Kraków', 'Lima', 'Lisbon', 'Osaka', 'Pune', 'Toronto']
export const tags = 'performance security tutorial opinion release postmortem testing tooling beginners'.split(' ')
export const reactions = ['like', 'thanks', 'insightful', 'curious']

export const categories: Outline = {
  Engineering: {
    Backend: { Databases: { Indexes: {}, Migrations: {}, Replication: {} }, Queues: {}, Caches: {} },
    Frontend: { Forms: {}, Animations: {} },
    Operations: { Deployments: {}, Alerts: {} },
  },
  Design: { Typefaces: {}, Prototypes: {} },
  Teamwork: { Meetings: {}, Interviews: {} },
}

/** A skill, one that it leads to, and the hours between them. */
export const skillSteps: readonly (readonly [string, string, number])[] = [
  ['Programming', 'SQL', 20],
  ['Programming', 'JavaScript', 40],
  ['Programming', 'HTTP', 10],
  ['JavaScript', 'TypeScript', 25],
  ['SQL', 'Data modelling', 30],
  ['SQL', 'Indexing', 15],
  ['SQL', 'Transactions', 20],
  ['Indexing', 'Query planning', 35],
  ['Transactions', 'Replication', 40],
  ['HTTP', 'GraphQL', 15],
  ['Data modelling', 'GraphQL', 10],
  ['GraphQL', 'API gateways', 30],
  ['TypeScript', 'API gateways', 20],
  ['Query planning', 'API gateways', 25],
]

/** `%` stands for the post's category. */
export const titles = [
  'What we got wrong about %',
  'A field guide to %',
  'Rethinking our %',
  'Ten questions about %',
  'A year of better %',
  'When % go wrong',
  'The hidden cost of %',
  'Notes on %',
]
export const sentences = [
  'We began by measuring what we already had.',
  'The first attempt was simple, and it lasted longer than anyone expected.',
  'Most of the time went into the cases that nobody had written down.',
  'A small change in the order of the steps made the largest difference.',
  'We kept the old way running beside the new one for a month.',
  'In hindsight we should have asked the people who use it every day.',
  'The numbers surprised us, so we checked them twice.',
]
export const remarks = [
  'This matches what we saw.',
  'How did you measure that?',
  'We tried it and went back after a week.',
  'Thank you for writing this down.',
  'Does it still hold at ten times the size?',
  'The second half deserves a post of its own.',
  'I would like to see the numbers.',
]
