// Types for a client's operations, made by GraphQL Code Generator from the output of `joinery print-schema`.
import { codegen } from '@graphql-codegen/core'
import * as typescriptOperations from '@graphql-codegen/typescript-operations'
import { parse } from 'graphql'

/** Joinery's scalars as they travel. */
const scalars = {
  BigInt: 'string',
  Bytes: 'string',
  Date: 'string',
  DateTime: 'string',
  Decimal: 'string',
  JSON: 'unknown',
  Time: 'string',
}

export function generateTypes(printedSchema: string, operations: string): Promise<string> {
  return codegen({
    filename: 'operations.ts',
    schema: parse(printedSchema),
    documents: [{ document: parse(operations) }],
    config: { scalars, strictScalars: true },
    plugins: [{ typescriptOperations: {} }],
    pluginMap: { typescriptOperations },
  })
}
