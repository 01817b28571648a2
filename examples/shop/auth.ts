import type { FastifyRequest } from 'fastify'
import { users } from './store.js'

declare module 'fastify' {
  interface FastifyRequest {
    user: (typeof users)[number]
  }
}

export const security = [{ token: [] }]

/** A stand-in for real authentication: the token is a role, as in `Authorization: Bearer admin`. */
export async function authenticate (request: FastifyRequest) {
  const user = users.find(({ role }) => request.headers.authorization === `Bearer ${role}`)
  if (user === undefined) {
    throw Object.assign(new Error('Send the token "customer" or "admin"'), { statusCode: 401 })
  }
  request.user = user
}

export async function requireAdmin (request: FastifyRequest) {
  if (request.user.role !== 'admin') {
    throw Object.assign(new Error('Only for admins'), { statusCode: 403 })
  }
}
