import type { FastifyInstance } from 'fastify'

export type Method = (this: FastifyInstance, ...args: unknown[]) => unknown

/** Replaces a method of a scope, for the scopes inside it too: they inherit it by prototype. */
export function replaceMethod (
  scope: FastifyInstance,
  name: string,
  replace: (original: Method) => Method
): void {
  Reflect.set(scope, name, replace(Reflect.get(scope, name)))
}
