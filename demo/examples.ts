/** The operations that the demo's GraphiQL opens on, one in each tab. */
export const examples = [
  `# However deeply it nests, this is
# one SQL statement. Ctrl-Enter runs
# it, and the other tabs hold more.
query Nested {
  posts(
    where: { views: { gt: 4500 } }
    orderBy: [{ views: DESC }]
    limit: 3
  ) {
    title
    author {
      name
      team {
        name
      }
    }
    tags {
      name
    }
  }
}`,

  `# Filter and sort by related rows,
# and page each parent's list.
query Filters {
  posts(
    where: {
      scopes: [published]
      tags: { some: { name: { eq: "testing" } } }
    }
    orderBy: [{ comments: { count: DESC } }]
    limit: 5
  ) {
    title
    excerpt
    commentsCount
    comments(orderBy: [{ votes: DESC }], limit: 2) {
      body
      votes
    }
  }
  deleted: postsCount(trashed: ONLY)
}`,

  `# A recursive walk is part of the
# same statement.
query Tree {
  categories(where: { isRoot: true }) {
    name
    allPostsCount
    descendantsConnection(order: DEPTH_FIRST) {
      edges {
        depth
        pathOf(field: NAME, separator: " > ")
      }
    }
  }
}`,

  `# What SQL leads to, by the shortest
# way, with each last step's columns.
query Graph {
  skill(name: "SQL") {
    descendantsConnection {
      edges {
        pathOf(field: NAME, separator: " > ")
        pivot {
          hours
        }
        node {
          usersCount
        }
      }
    }
  }
}`,

  `# Through several tables, by keys
# in JSON, and polymorphic.
query Relations {
  organizations {
    name
    postsAggregate {
      count
      sum {
        views
      }
    }
    members(limit: 2) {
      name
      city
      skills {
        name
      }
    }
  }
  reactions(limit: 4) {
    kind
    subject {
      ... on Post {
        title
      }
      ... on Comment {
        body
      }
    }
  }
}`,

  `# Below a resolver, Joinery loads in
# batches. The SQL panel says why.
query Fallback {
  postOfTheDay {
    title
    comments {
      body
      author {
        name
      }
    }
  }
}`,

  `# A post, its tag and a comment, in
# one transaction.
mutation Write {
  createPost(
    input: {
      title: "Hello"
      body: "Written from GraphiQL."
      author: { connect: 1 }
      tags: { attach: [{ id: 3 }] }
      comments: {
        create: [{ body: "Welcome!", author: { connect: 2 } }]
      }
    }
  ) {
    title
    status
    tags {
      name
    }
    comments {
      body
    }
  }
}`,

  `# The answer follows the database.
# Run this, and then Write in another
# window of your browser.
subscription Live {
  posts(orderBy: [{ id: DESC }], limit: 3) {
    title
    author {
      name
    }
    commentsCount
  }
}`,
]
