import { describe, expect, test } from 'vitest'
import { ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { starter } from './start.js'

const table = (columns, rows, key = ['id']) => ({
  columns,
  key,
  rows: rows.map((row) => Object.fromEntries(Object.keys(columns).map((name, i) => [name, row[i]]))),
})

describe.each(engines)('inference on %s', (engine) => {
  const app = starter(engine, {
    // With foreign keys, under names that follow no convention.
    people: table({ id: 'int', boss: 'int null references people' }, [
      [1, null],
      [2, 1],
    ]),
    articles: table({ id: 'int', author_id: 'int references people', editor_id: 'int references people' }, [[1, 1, 2]]),
    topics: table({ id: 'int' }, [[7]]),
    filed: table({ a: 'int references articles', b: 'int references topics' }, [[1, 7]], ['a', 'b']),
    // Without foreign keys.
    categories: table({ id: 'int' }, [[3]]),
    order_items: table({ id: 'int', category_id: 'int' }, [[4, 3]]),
    tags: table({ id: 'int' }, [[5]]),
    order_item_tag: table({ order_item_id: 'int', tag_id: 'int' }, [[4, 5]], []),
    'Invoice Line': table({ LineNo: 'int', 'Unit Price': 'int', select: 'int' }, [[6, 99, 1]], ['LineNo']),
  })

  test('names match across case, spaces and plural, and id is the primary key', async () => {
    const typeDefs = 'type Query { lines: [InvoiceLine!]! }  type InvoiceLine { id: ID!  unitPrice: Int  select: Int }'
    expect(await app.data({ typeDefs }, '{ lines { id unitPrice select } }')).toEqual({
      lines: [{ id: '6', unitPrice: 99, select: 1 }],
    })
  })

  test('foreign keys explain a field, and its name chooses among several', async () => {
    const typeDefs = `
      type Query { articles: [Article!]! }
      type Article { id: ID!  author: Person  editor: Person  subjects: [Topic!]! }
      type Person { id: ID!  manager: Person  reports: [Person!]!  authoredArticles: [Article!]! }
      type Topic { id: ID!  articles: [Article!]! }`
    const query = `{ articles {
      author { reports { id } authoredArticles { id } }
      editor { manager { id } authoredArticles { id } }
      subjects { id articles { id } }
    } }`
    expect((await app.data({ typeDefs }, query)).articles).toEqual([
      {
        author: { reports: ids(2), authoredArticles: ids(1) },
        editor: { manager: { id: '1' }, authoredArticles: [] },
        subjects: [{ id: '7', articles: ids(1) }],
      },
    ])
  })

  test("without foreign keys, Laravel's conventions do", async () => {
    const typeDefs = `
      type Query { categories: [Category!]! }
      type Category { id: ID!  items: [OrderItem!]!  orderItem: OrderItem }
      type OrderItem { id: ID!  category: Category  tags: [Tag!]! }
      type Tag { id: ID!  orderItems: [OrderItem!]! }`
    const query = '{ categories { orderItem { id } items { category { id } tags { orderItems { id } } } } }'
    expect((await app.data({ typeDefs }, query)).categories).toEqual([
      { orderItem: { id: '4' }, items: [{ category: { id: '3' }, tags: [{ orderItems: ids(4) }] }] },
    ])
  })

  test('a field that nothing explains is refused', async () => {
    const typeDefs = 'type Query { tags: [Tag!]! }  type Tag { id: ID!  topic: Topic }  type Topic { id: ID! }'
    expect(await app.refusal({ typeDefs })).toMatch(/Tag\.topic/)
  })
})
