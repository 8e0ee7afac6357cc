import type { Problems } from '../model/problems.js'
import type { FieldNode } from './ast.js'
import type { Generated } from './generated.js'
export function mutationFields(_g: Generated, _p: Problems): FieldNode[] {
  return []
}
