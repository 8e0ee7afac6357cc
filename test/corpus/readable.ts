import { format } from 'sql-formatter'

const WIDTH = 140

/** Formatted, and then folded to a fraction of the lines: whatever fits on one line is put on one. */
export function readable(dialect, sql) {
  const lines = format(sql, { language: dialect === 'postgres' ? 'postgresql' : dialect }).split('\n')
  return printed(blocksOf(lines, 0), 0).join('\n')
}

const indentOf = (line) => line.search(/\S/)

/** Takes from `lines` those of one indent, each with the blocks inside it. */
function blocksOf(lines, indent) {
  const blocks = []
  while (lines.length > 0 && indentOf(lines[0]) >= indent) {
    const depth = indentOf(lines[0])
    blocks.push({ head: lines.shift().trim(), inner: blocksOf(lines, depth + 1) })
  }
  return blocks
}

const flat = (blocks) =>
  blocks
    .map(({ head, inner }) => (inner.length > 0 ? `${head} ${flat(inner)}` : head))
    .join(' ')
    .replace(/(?<=\() | (?=\))/g, '')

function printed(blocks, indent) {
  const margin = ' '.repeat(indent)
  const lines = []
  const add = (text, mayJoin) => {
    if (mayJoin && lines.length > 0 && (lines.at(-1) + text).length < WIDTH)
      lines.push(lines.pop() + (text[0] === ')' ? '' : ' ') + text)
    else lines.push(margin + text)
  }
  for (const block of blocks) {
    const whole = flat([block])
    const startsClause =
      /^(select|from|where|group by|order by|union|with)\b/.test(whole) && flat(blocks).length > WIDTH
    if (block.inner.length === 0 || indent + whole.length <= WIDTH) {
      add(whole, !startsClause && (whole[0] === ')' || indentOf(lines.at(-1) ?? '') === indent))
    } else {
      const [first, ...rest] = printed(block.inner, indent + 1)
      const opens = first.endsWith('(') && indent + block.head.length + first.trim().length < WIDTH
      add(opens ? block.head + (block.head.endsWith('(') ? '' : ' ') + first.trim() : block.head, block.head[0] === ')')
      lines.push(...(opens ? rest : [first, ...rest]))
    }
  }
  return lines
}
