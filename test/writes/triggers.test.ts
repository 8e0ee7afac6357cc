// Writes that the database changes, skips or forbids by itself.
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const notes = {
  columns: { id: 'serial', body: 'varchar(20)', slug: 'varchar(20) null', locked: 'int default 0' },
  rows: [1, 2, 3, 4].map((id) => ({ id, body: `n${id}`, locked: Number(id % 2 === 0) })),
}
const typeDefs = 'type Query { notes: [Note!]! }  type Note { id: ID!  body: String!  slug: String }'
const types = { Note: { mutations: true } }
const pgTrigger = (name, event, table, body) => `
  create function ${name}() returns trigger language plpgsql as $$ begin ${body} end $$;
  create trigger ${name} ${event} on ${table} for each row execute function ${name}();`

const SKIPPING = {
  postgres:
    pgTrigger(
      'keep',
      'before update or delete',
      'notes',
      'if old.locked = 1 then return null; end if; return coalesce(new, old);',
    ) + pgTrigger('spam', 'before insert', 'notes', "if new.body = 'spam' then return null; end if; return new;"),
  sqlite: `create trigger keep_u before update on notes when old.locked begin select raise(ignore); end;
    create trigger keep_d before delete on notes when old.locked begin select raise(ignore); end;
    create trigger spam before insert on notes when new.body = 'spam' begin select raise(ignore); end;`,
}
const ROW_SECURITY = `grant all on notes to pg_read_all_settings; alter table notes enable row level security;
  create policy r on notes for select using (true); create policy i on notes for insert with check (body <> 'spam');
  create policy u on notes for update using (locked = 0); create policy d on notes for delete using (locked = 0)`
const asRole = (url) => `${url}?options=-c%20role%3Dpg_read_all_settings`

describe.for(
  [
    ['a trigger', 'sqlite', { sql: SKIPPING.sqlite }],
    ['a trigger', 'postgres', { sql: SKIPPING.postgres }],
    ['row-level security', 'postgres', { sql: ROW_SECURITY, connectTo: asRole }],
  ].filter(([, engine]) => engines.includes(engine)),
)('a write that %s skips on %s', ([, engine, setUp]) => {
  const app = fixture(engine, { tables: { notes }, typeDefs, types, ...setUp })

  test.each([
    'updateNote(id: 2, input: { body: "x" }) { id }',
    'deleteNote(id: 2)',
    'createNote(input: { body: "spam" }) { id }',
  ])('%s is FORBIDDEN', async (field) => expect((await app.error(`mutation { ${field} }`)).code).toBe('FORBIDDEN'))

  test('a bulk write counts only the rows that changed', async () => {
    const all = 'where: { id: { gt: 0 } }, atMost: 9'
    expect(await app.data(`mutation { updateNotes(${all}, input: { body: "x" }) }`)).toEqual({ updateNotes: 2 })
    expect(await app.data(`mutation { deleteNotes(${all}) }`)).toEqual({ deleteNotes: 2 })
    expect(await app.data('{ notes { body } }')).toEqual({ notes: [{ body: 'n2' }, { body: 'n4' }] })
  })
})

describe.runIf(engines.includes('postgres'))('a trigger that does the work itself on postgres', () => {
  const app = fixture('postgres', {
    tables: { notes },
    sql: `${pgTrigger('trash', 'before delete', 'notes', "update notes set slug = 'gone' where id = old.id; return null;")}
      create trigger lazy before update on notes for each row execute function suppress_redundant_updates_trigger();
      create domain shade as text default 'grey'; alter table notes add shade shade not null`,
    typeDefs: `${typeDefs} extend type Note { shade: String! }`,
    types,
  })

  test('a delete that it turns into an update is done', async () => {
    expect(await app.data('mutation { deleteNote(id: 1) }')).toEqual({ deleteNote: '1' })
    expect(await app.database.rows('select slug from notes where id = 1')).toEqual([{ slug: 'gone' }])
  })

  test('an update that it skips as redundant is done', async () => {
    expect(await app.data('mutation { row: updateNote(id: 2, input: { body: "n2" }) { body } }')).toEqual({
      row: { body: 'n2' },
    })
  })

  test("a domain's default fills a column", async () => {
    expect(await app.data('mutation { row: createNote(input: { body: "a" }) { shade } }')).toEqual({
      row: { shade: 'grey' },
    })
  })
})

describe.runIf(engines.includes('postgres'))('grants on postgres', () => {
  const app = fixture('postgres', {
    tables: { notes },
    sql: 'grant select, delete on notes to pg_read_all_settings',
    connectTo: asRole,
    typeDefs,
    types,
  })

  test('a delete needs no UPDATE grant, and an update without one is FORBIDDEN', async () => {
    expect(await app.data('mutation { deleteNote(id: 1) }')).toEqual({ deleteNote: '1' })
    expect((await app.error('mutation { updateNote(id: 2, input: { body: "x" }) { id } }')).code).toBe('FORBIDDEN')
  })

  test('start-up tells a missing grant from a missing column or table', async () => {
    await app.database.run(
      'create table vaults (id int, pin int); create table safes (id int); grant select (id) on vaults to pg_read_all_settings',
    )
    const starting = app.open({
      typeDefs: 'type Query { a: [Vault!]!  b: [Safe!]! }  type Vault { pin: Int }  type Safe { id: ID }',
      types: {},
    })
    await expect(starting).rejects.toThrow(/needs "pin", which .* may not select.*needs "safes"/s)
  })
})

describe.each(engines)('triggers and views on %s', (engine) => {
  const family = familyOf(engine)
  const app = fixture(engine, {
    tables: { notes, pages: { columns: { id: 'varchar(9)', title: 'varchar(9)', slug: 'varchar(9)' } } },
    sql: `create view memos as select id, body from notes; create view totals as select max(id) as id, count(*) as n from notes;
      ${
        {
          postgres:
            pgTrigger(
              'rude',
              'before insert',
              'notes',
              "if new.body = 'rude' then raise exception 'Be kind' using errcode = 'U0001'; end if; return new;",
            ) +
            pgTrigger(
              'fill',
              'before insert',
              'pages',
              "new.slug := lower(new.title); new.id := coalesce(new.id, 'P'); return new;",
            ),
          mysql: `create trigger rude before insert on notes for each row if new.body = 'rude' then signal sqlstate '45000' set message_text = 'Be kind'; end if;
            create trigger fill before insert on pages for each row set new.slug = lower(new.title), new.id = coalesce(nullif(new.id, ''), 'P')`,
          sqlite: `create trigger rude before insert on notes when new.body = 'rude' begin select raise(abort, 'Be kind'); end;
            create trigger i instead of insert on memos begin insert into notes (id, body) values (new.id, new.body); end;
            create trigger u instead of update on memos when old.id <> 2 begin update notes set body = new.body where id = old.id; end;
            create trigger d instead of delete on memos when old.id <> 2 begin delete from notes where id = old.id; end`,
        }[family]
      }`,
    typeDefs: `${typeDefs}  type Memo { id: ID!  body: String! }  type Total { id: ID!  n: Int }  type Page { id: ID!  title: String!  slug: String! }`,
    types: { ...types, Memo: types.Note, Total: types.Note, Page: types.Note },
  })

  test("a trigger's message reaches the client only with triggerMessages", async () => {
    const query = 'mutation { createNote(input: { body: "rude" }) { id } }'
    expect(await app.error(query)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: 'input is refused by a trigger of Note.',
    })
    const { errors } = await (await app.open({ triggerMessages: true })).execute({ query })
    expect(errors[0]).toMatchObject({ message: 'Be kind', extensions: { code: 'BAD_USER_INPUT' } })
  })

  test.skipIf(engine === 'sqlite')('a create may leave out what a trigger fills', async () => {
    expect(await app.data('mutation { row: createPage(input: { id: "A", title: "Hi" }) { slug } }')).toEqual({
      row: { slug: 'hi' },
    })
    const keyless = 'mutation { row: createPage(input: { title: "Ho" }) { id } }'
    if (engine === 'mysql') expect((await app.error(keyless)).message).toMatch(/needs the key of the new Page/)
    else expect(await app.data(keyless)).toEqual({ row: { id: 'P' } })
  })

  test('a writable view takes writes', async () => {
    const data = await app.data(`mutation {
      created: createMemo(input: { id: 9, body: "new" }) { id }
      changed: updateMemo(id: 1, input: { body: "b" }) { body }
      same: updateMemo(id: 1, input: { body: "b" }) { body }
      deleteMemo(id: 3)
    }`)
    expect(data).toEqual({ created: { id: '9' }, changed: { body: 'b' }, same: { body: 'b' }, deleteMemo: '3' })
    expect(await app.data('{ notes { id } }')).toEqual({ notes: ids(1, 2, 4, 9) })
  })

  test('a create through a view gets the new key, or says that it needs one', async () => {
    const query = 'mutation { row: createMemo(input: { body: "auto" }) { body } }'
    if (engine === 'sqlite') expect((await app.error(query)).message).toMatch(/needs the key of the new Memo/)
    else expect(await app.data(query)).toEqual({ row: { body: 'auto' } })
  })

  test('a view that is not writable, or skips the row, is FORBIDDEN', async () => {
    const [{ id }] = await app.database.rows('select id from totals')
    const fields = [`deleteTotal(id: ${id})`, `updateTotal(id: ${id}, input: { n: 1 }) { id }`]
    if (engine === 'sqlite') fields.push('deleteMemo(id: 2)', 'updateMemo(id: 2, input: { body: "x" }) { id }')
    for (const field of fields) expect((await app.error(`mutation { ${field} }`)).code).toBe('FORBIDDEN')
  })
})
