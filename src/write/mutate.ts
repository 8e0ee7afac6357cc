export function mutate(..._: unknown[]) {}
