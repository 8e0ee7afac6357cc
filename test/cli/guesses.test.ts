// Schemas without foreign keys, in the manner of real applications.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSchema } from 'graphql'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines, mysqlEngines, scratch } from '../support/scratch.js'
import { fails, folder, serve, succeeds } from './support.js'

const COUNTER = {
  sqlite: 'integer primary key autoincrement',
  postgres: 'serial primary key',
  mysql: 'int auto_increment primary key',
}

const SPELLINGS = `
create table users (id int primary key, name varchar(20));
create table printer (id_printer int primary key, name varchar(20));
create table books (id int primary key, id_printer int, id_printer_default int, id_printer_2 int, title varchar(20));
create table reviews (id int primary key, book int not null, acting_user_id int, userid int, relateduserid int, status_id int);
create table review_statuses (id int primary key, name varchar(20));
create table book_defaults (id int primary key, name varchar(20));
create table shelves (id int primary key, parent_shelf_id int);
create table tickets (id int primary key, moved_to_id int, foreign key (moved_to_id) references tickets (id));
create table tags (id int primary key, name varchar(20));
create table books_tags_link (id int primary key, book int, tag int);
create table subscriptions (id int primary key);
create table fees (id int primary key, subscription_id int, billable_type varchar(20), billable_id int);
create table xy_posts (id int primary key, post_parent int);
create table xy_comments (comment_id int primary key, comment_post_id int);
create table xy_2_posts (id int primary key);
create table xy_2_comments (comment_id int primary key, post_id int);
insert into users values (1, 'Ann'), (2, 'Bo'), (3, 'Cy');
insert into printer values (1, 'Chilton'), (2, 'Ace');
insert into books values (1, 1, 2, 2, 'Dune');
insert into reviews values (1, 1, 1, 2, 3, 4);
insert into review_statuses values (4, 'open');
insert into shelves values (1, null), (2, 1);
insert into tickets values (1, null), (2, 1);
insert into tags values (5, 'sand');
insert into books_tags_link values (1, 1, 5);
insert into subscriptions values (7);
insert into fees values (1, 7, 'Subscription', 7);
insert into xy_posts values (1, 0), (2, 1);
insert into xy_comments values (1, 2);
insert into xy_2_posts values (2);
insert into xy_2_comments values (1, 2);`

const FALSE_LINKS = `
create table queue (id int primary key);
create table mail_queue (queue_id COUNTER, subject varchar(20));
create table queue_stats (queue_id integer primary key, depth int);
create table assign (id int primary key);
create table assignments (id int primary key);
create table assign_marks (id int primary key, assignment int);
create table assignfeedback_files (id int primary key, assignment int, internal_user_id int, printer smallint);
create table chart_graphs (id int primary key);
create table chart_items (id int primary key, remote_graph_id int, shadow_graph_id int);
create table state (id_state int primary key);
create table supply_state (id_supply_state int primary key);
create table supply_history (id int primary key, id_state int);
create table remarks (remark_id int primary key, remark_type varchar(20));
insert into remarks values (1, 'remark');
create table owners (id int primary key);
create table notes (id int primary key, owner_type varchar(20), owner_id int);
create table ratings (id int primary key);
create table types (id int primary key);
create table visits (id int primary key, github_user_id int, user_id varchar(20), rating int, tags int, mime_type_id int, author_id int);
create table book_audit (book_id integer primary key, created_by_id int, modified_by_id int, foreign key (book_id) references books (id),
  foreign key (created_by_id) references users (id), foreign key (modified_by_id) references users (id));
create table stamps (id int primary key, created_by_id int, modified_by_id int,
  foreign key (created_by_id) references users (id), foreign key (modified_by_id) references users (id));`

async function databaseWith(engine, script) {
  const database = await scratch(engine)
  onTestFinished(() => database.drop())
  await database.run(script)
  return database
}

async function serving(args, options) {
  const server = await serve(args, options)
  onTestFinished(() => server.stop())
  return server
}

describe.each(engines)('undeclared keys on %s', (engine) => {
  let database = null
  let schema = null
  const fieldsOf = (type) =>
    Object.fromEntries(Object.values(schema.getType(type).getFields()).map((f) => [f.name, String(f.type)]))
  beforeAll(async () => {
    database = await scratch(engine)
    await database.run(SPELLINGS + FALSE_LINKS.replace('COUNTER', COUNTER[familyOf(engine)]))
    schema = buildSchema((await succeeds(['print-schema', '--database', database.url])).stdout)
  })
  afterAll(() => database?.drop())

  test('each spelling leads to its row', async () => {
    const server = await serving(['--database', database.url])
    const data = await server.data(`{
      book(id: 1) { printer { name } printerDefault { name } printer2 { name } tags { name } }
      review(id: 1) { bookRow { title } actingUser { name } user { name } relatedUser { name } status { name } }
      user(id: 1) { actingUserReviews { id } }
      shelf(id: 2) { ancestors { id } parentShelf { id } }
      ticket(id: 2) { parent { id } movedTo { id } }
      fee(id: 1) { subscription { id } billable { __typename } }
      xyComments { commentPost { parent { id } } }
      xy2Comments { post { __typename } }
    }`)
    expect(data).toEqual({
      book: {
        printer: { name: 'Chilton' },
        printerDefault: { name: 'Ace' },
        printer2: { name: 'Ace' },
        tags: [{ name: 'sand' }],
      },
      review: {
        bookRow: { title: 'Dune' },
        actingUser: { name: 'Ann' },
        user: { name: 'Bo' },
        relatedUser: { name: 'Cy' },
        status: { name: 'open' },
      },
      user: { actingUserReviews: [{ id: '1' }] },
      shelf: { ancestors: [{ id: '1' }], parentShelf: { id: '1' } },
      ticket: { parent: { id: '1' }, movedTo: { id: '1' } },
      fee: { subscription: { id: '7' }, billable: { __typename: 'SubscriptionRow' } },
      xyComments: [{ commentPost: { parent: { id: '1' } } }],
      xy2Comments: [{ post: { __typename: 'Xy2Post' } }],
    })
  })

  test('with no config, a guess renames and retypes nothing', () => {
    expect(fieldsOf('Review')).toMatchObject({ book: 'Int!', actingUserId: 'Int', userid: 'Int' })
    expect(fieldsOf('Fee')).toMatchObject({ subscriptionId: 'Int', billableId: 'Int' })
    expect(fieldsOf('Query')).toHaveProperty('booksTagsLinks')
  })

  test('what only looks like a key is no relation', () => {
    expect(fieldsOf('MailQueue')).toEqual({ queueId: 'ID!', subject: 'String' })
    expect(fieldsOf('QueueStat')).toHaveProperty('queue')
    expect(fieldsOf('AssignMark')).toEqual({ id: 'ID!', assignment: 'Int' })
    expect(Object.keys(fieldsOf('AssignfeedbackFile'))).toEqual(['id', 'assignment', 'internalUserId', 'printer'])
    expect(Object.keys(fieldsOf('ChartItem'))).toEqual(['id', 'remoteGraphId', 'shadowGraphId'])
    expect(Object.keys(fieldsOf('SupplyHistory'))).toEqual(['id', 'idState'])
    expect(Object.keys(fieldsOf('Remark'))).toEqual(['id', 'remarkType'])
    expect(fieldsOf('Note')).toEqual({ id: 'ID!', ownerType: 'String', ownerId: 'ID' })
    expect(Object.keys(fieldsOf('Visit'))).toEqual([
      'id',
      'githubUserId',
      'userId',
      'rating',
      'tags',
      'mimeTypeId',
      'authorId',
    ])
    expect(Object.values(fieldsOf('User'))).not.toContain('[User!]!')
  })

  test('init writes the tidier form, marks its guesses and lists those it would not make', async () => {
    const cwd = folder()
    await succeeds(['init', '--database', database.url], { cwd })
    const sdl = readFileSync(join(cwd, 'schema/schema.graphql'), 'utf8')
    expect(sdl).toContain('  book: Book # a guess from reviews.book\n')
    expect(sdl).toContain('  movedTo: Ticket\n')
    expect(sdl).toContain('# @tree is a guess from shelves.parent_shelf_id\n')
    expect(sdl).toMatch(/^ {2}# author: User is not guessed from visits.author_id, since /m)
    expect(sdl).not.toContain('BooksTagsLink')
    const server = await serving([], { cwd })
    expect(await server.data('{ reviews { bookId book { tags { name } } } }')).toEqual({
      reviews: [{ bookId: '1', book: { tags: [{ name: 'sand' }] } }],
    })
  })
})

describe('--include, --exclude and --prefix', () => {
  const SHOP = `create table xy_writer (writer_id int primary key, name text);
    create table xy_book (book_id int primary key, writer_id int);
    create table xy_log (log_id int primary key);`
  const rootsOf = ({ stdout }) =>
    Object.keys(buildSchema(stdout).getQueryType().getFields()).filter((name) => /Count$/.test(name))

  test('choose the tables, and only --prefix shortens the names that are served', async () => {
    const { url } = await databaseWith('sqlite', SHOP)
    const print = (...args) => succeeds(['print-schema', '--database', url, ...args])
    expect(rootsOf(await print('--include', 'main.xy_b*', '--include', 'xy_log'))).toEqual([
      'xyBooksCount',
      'xyLogsCount',
    ])
    const short = await print('--prefix', 'xy_', '--exclude', '*_log', '--exclude', 'typo')
    expect(rootsOf(short)).toEqual(['booksCount', 'writersCount'])
    expect(short.stdout).toContain('  writer: Writer\n')
    expect(short.stderr).toContain('no table matches typo')
  })

  test('init finds the prefix, and a config refuses the options', async () => {
    const { url } = await databaseWith('sqlite', SHOP)
    const cwd = folder()
    expect((await succeeds(['init', '--database', url], { cwd })).stderr).toContain('the prefix xy_')
    expect(rootsOf(await succeeds(['print-schema'], { cwd }))).toEqual(['booksCount', 'logsCount', 'writersCount'])
    expect(await fails(1, ['print-schema', '--exclude', 'xy_log'], { cwd })).toContain('shape an inferred API')
  })
})

test.runIf(engines.includes('postgres'))('a key and a type name look in their own schema first', async () => {
  const tenant = (name) => `create schema ${name};
    create table ${name}.customers (id int primary key, name text);
    create table ${name}.orders (id int primary key, customer_id int, payer_type text, payer_id int);
    insert into ${name}.customers values (1, '${name}');
    insert into ${name}.orders values (1, 1, 'Customer', 1);`
  const { url } = await databaseWith(
    'postgres',
    `${tenant('acme')} ${tenant('globex')} create table bills (id int primary key, customer_id int)`,
  )
  const server = await serving(['--database', url])
  expect(
    await server.data('{ orders { customer { name } } globexOrders { customer { name } payer { __typename } } }'),
  ).toEqual({
    orders: [{ customer: { name: 'acme' } }],
    globexOrders: [{ customer: { name: 'globex' }, payer: { __typename: 'GlobexCustomer' } }],
  })
  expect((await server.ask('{ bills { customer { name } } }')).errors[0].message).toContain('Cannot query field')
})

test('a view that never ends is served by its declared types', async () => {
  const { url } = await databaseWith(
    'sqlite',
    `create table docs (id integer primary key);
    create view endless as with recursive n(i) as (select 1 union all select i + 1 from n) select max(i) as top from n`,
  )
  const { stdout, stderr } = await succeeds(['print-schema', '--database', url])
  expect(stderr).toContain('endless is too slow to sample')
  expect(stdout).toContain('type Endless {')
})

test.each(mysqlEngines)('a date whose default is zero is null there, on %s', async (engine) => {
  const database = await databaseWith(
    engine,
    `set sql_mode = '';
    create table posts (id int primary key, sent datetime not null default '0000-00-00 00:00:00', due date not null default '0000-00-00',
      seen timestamp not null default '0000-00-00 00:00:00', old date not null default '0000-00-00');
    insert into posts values (1, '2024-03-01 08:15:00', '2024-03-01', '2024-03-01 08:15:00', '0000-00-00')`,
  )
  const cwd = folder()
  await succeeds(['init', '--database', database.url], { cwd })
  const servers = [await serving(['--database', database.url]), await serving([], { cwd })]
  await database.run('insert into posts (id) values (2)')
  const query = `{ posts { sent due seen old } unsent: postsCount(where: { sent: { isNull: true } })
    sent: postsCount(where: { sent: { eq: "2024-03-01T08:15:00Z" } }) }`
  for (const server of servers) {
    expect(await server.data(query)).toEqual({
      posts: [
        { sent: '2024-03-01T08:15:00Z', due: '2024-03-01', seen: '2024-03-01T08:15:00Z', old: '0000-00-00' },
        { sent: null, due: null, seen: null, old: '0000-00-00' },
      ],
      unsent: 1,
      sent: 1,
    })
  }
})
