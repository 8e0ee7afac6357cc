export type AnyMethod = (this: object, ...parameters: unknown[]) => unknown

/** Replaces a method of an object or a prototype, until the returned function is called. */
export function replaceMethod(object: object, name: string, by: (original: AnyMethod) => AnyMethod): () => void {
  const methods = object as Record<string, AnyMethod>
  const [original, isOwn] = [methods[name]!, Object.hasOwn(object, name)]
  methods[name] = by(original)
  return () => void (isOwn ? Object.assign(object, { [name]: original }) : delete methods[name])
}
