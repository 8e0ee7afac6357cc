// The least that a server can do: no GraphQL, only a prepared statement for each operation's name, in which the
// database writes the whole response.
import { createServer } from 'node:http'
import { listen, pool } from './host.mjs'

/** SQL for the template's text, less its white space, with the SQL expressions in their places. */
function json(pieces, ...expressions) {
  const literals = pieces.map((piece) => `'${piece.replace(/\s/g, '')}'`)
  return `concat(${literals.flatMap((literal, n) => [literal, expressions[n] ?? []]).flat()})`
}
/** The texts of a select's rows, with commas between them. */
const each = (row, source) => `array_to_string(array(select ${row} from ${source}), ',')`

const WITH_AUTHOR = 'posts post left join users author on author.id = post.author_id'
const title = 'to_json(post.title)'
const authorName = 'to_json(author.name)'

function toOneChain() {
  const post = json`{
    "id": ${'post.id'}, "title": ${title}, "author": { "name": ${authorName}, "team": { "name": ${'to_json(team.name)'} } }
  }`
  const source = `${WITH_AUTHOR} left join teams team on team.id = author.team_id order by post.id limit 50`
  return json`{ "data": { "posts": [${each(post, source)}] } }`
}

function fourRelations() {
  const code = json`{ "id": ${'id'}, "code": ${'to_json(code)'}, "discount": ${'discount'} }`
  const partner = json`{
    "id": ${'partner.id'},
    "name": ${'to_json(partner.name)'},
    "profile": ${`case when profile.id is null then 'null' else ${json`{ "email": ${'to_json(profile.email)'} }`} end`},
    "country": { "name": ${'to_json(country.name)'}, "code": ${'to_json(country.code)'} },
    "promocodes": [${each(code, 'promocodes where partner_id = partner.id order by id')}],
    "promocodesCount": ${'(select count(*) from promocodes where partner_id = partner.id)'}
  }`
  const source = `partners partner
    left join partner_profiles profile on profile.partner_id = partner.id
    left join countries country on country.id = partner.country_id
    order by partner.id limit 50`
  return json`{ "data": { "partners": [${each(partner, source)}] } }`
}

function nestedLists() {
  const tags = each(
    json`{ "name": ${'to_json(tag.name)'} }`,
    'post_tags join tags tag on tag.id = tag_id where post_id = post.id order by tag.id',
  )
  const comments = each(
    json`{ "id": ${'comment.id'}, "body": ${'to_json(comment.body)'}, "author": { "name": ${authorName} } }`,
    `comments comment left join users author on author.id = comment.author_id
     where comment.post_id = post.id order by comment.id limit 5`,
  )
  const posts = each(
    json`{ "id": ${'post.id'}, "title": ${title}, "tags": [${tags}], "comments": [${comments}] }`,
    'posts post where post.author_id = writer.id order by post.id limit 10',
  )
  const user = json`{ "id": ${'writer.id'}, "name": ${'to_json(writer.name)'}, "posts": [${posts}] }`
  return json`{ "data": { "users": [${each(user, 'users writer order by writer.id limit 20')}] } }`
}

function tree() {
  const descendants = each(
    json`{ "id": ${'id'}, "name": ${'to_json(name)'} }`,
    `(with recursive below as (
        select id, name from categories where parent_id = origin.id
        union all
        select child.id, child.name from below join categories child on child.parent_id = below.id
      ) select * from below) found order by id`,
  )
  const category = json`{ "id": ${'origin.id'}, "name": ${'to_json(origin.name)'}, "descendants": [${descendants}] }`
  return json`{ "data": { "category": ${`coalesce((select ${category} from categories origin where id = 2), 'null')`} } }`
}

function oneRow() {
  const post = json`{ "id": ${'post.id'}, "title": ${title}, "author": { "name": ${authorName} } }`
  return json`{ "data": { "post": ${`coalesce((select ${post} from ${WITH_AUTHOR} where post.id = $1), 'null')`} } }`
}

function largeResponse() {
  const comments = each(
    json`{ "id": ${'id'}, "body": ${'to_json(body)'} }`,
    'comments where post_id = post.id order by id',
  )
  const post = json`{
    "id": ${'post.id'}, "title": ${title}, "author": { "name": ${authorName} }, "comments": [${comments}]
  }`
  return json`{ "data": { "posts": [${each(post, `${WITH_AUTHOR} order by post.id limit 2000`)}] } }`
}

const RESPONSES = { W1: toOneChain, W2: fourRelations, W3: nestedLists, W4: tree, W5: oneRow, W6: largeResponse }
const statements = new Map(Object.entries(RESPONSES).map(([name, write]) => [name, `select ${write()} as response`]))

async function answer(body) {
  const { operationName: name, variables = {} } = JSON.parse(body)
  const text = statements.get(name)
  if (!text) throw new Error('There is no statement for this operation.')
  return (await pool.query({ name, text, values: Object.values(variables) })).rows[0].response
}

function handle(request, response) {
  const chunks = []
  request.on('data', (chunk) => chunks.push(chunk))
  request.on('end', () => {
    response.setHeader('content-type', 'application/json; charset=utf-8')
    answer(Buffer.concat(chunks).toString()).then(
      (text) => response.end(text),
      ({ message }) => response.writeHead(500).end(JSON.stringify({ errors: [{ message }] })),
    )
  })
}

listen(createServer(handle))
