import { type } from 'arktype'
import type { FastifyInstance } from 'fastify'
import { added, changed, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import type { ZodTypeProvider } from 'fastify-type-provider-zod'
import type { FastifyZodOpenApiTypeProvider } from 'fastify-zod-openapi'
import { expect, test } from 'tstyche'
import * as valibot from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'

const Day = z.codec(z.iso.date(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString().slice(0, 10)
})

test('a helper returns the same Zod type, and removed makes it optional', () => {
  const text = z.string()
  expect(renamed(text, { in: 'v2', from: 'a' })).type.toBe<z.ZodString>()
  expect(added(text, { in: 'v2', default: 'a' })).type.toBe<z.ZodString>()
  expect(changed(text, { in: 'v2', from: text.optional() })).type.toBe<z.ZodString>()
  expect(removed(text, { in: 'v2' })).type.toBe<z.ZodOptional<z.ZodString>>()
  expect(changed).type.not.toBeCallableWith(text, { in: 'v2', from: z.number() })
})

test('a default of added is as a client sends it, and a value as a handler has it', () => {
  added(Day, { in: 'v2', default: '2026-01-01' })
  expect(added).type.not.toBeCallableWith(Day, { in: 'v2', default: new Date() })
  removed(Day, {
    in: 'v2',
    value: () => new Date(),
    into (day) {
      expect(day).type.toBe<Date | string>()
      return undefined
    }
  })
})

test('up gets the parsed value, and down what would be sent', () => {
  converted(Day, {
    in: 'v2',
    from: z.coerce.number().default(0),
    up (old) {
      expect(old).type.toBe<number>()
      return '2026-01-01'
    },
    down (day) {
      expect(day).type.toBe<string>()
      return 0
    }
  })
})

test('up can pass along a field that the newer object transforms', () => {
  converted(z.object({ day: Day, tags: z.array(z.string()) }), {
    in: 'v2',
    from: z.object({ day: Day, isOn: z.stringbool() }),
    up (old) {
      expect(old).type.toBe<{ day: string, isOn: boolean }>()
      return { day: old.day, tags: [] }
    },
    down: ({ day }) => ({ day, isOn: 'true' })
  })
})

test('so can an up that moves it, or wraps it', () => {
  converted(z.object({ when: z.object({ day: Day }) }), {
    in: 'v2',
    from: z.object({ on: Day }),
    up: ({ on }) => ({ when: { day: on } }),
    down: ({ when }) => ({ on: when.day })
  })
  converted(z.array(Day), { in: 'v2', from: Day, up: (day) => [day], down: (days) => days[0]! })
})

test('a handler is typed by either provider', () => {
  const body = z.object({
    day: renamed(Day, { in: 'v2', from: 'date' }),
    fax: removed(z.string(), { in: 'v2' })
  })
  type Body = { day: Date, fax?: string | undefined }
  createRouter<ZodTypeProvider>().post('/a', { schema: { body } }, async (request) => {
    expect(request.body).type.toBe<Body>()
  })
  const app = ({} as FastifyInstance).withTypeProvider<FastifyZodOpenApiTypeProvider>()
  app.aliasRoute(['/a', '/b'], 'POST', { schema: { body } }, async (request) => {
    expect(request.body).type.toBe<Body>()
  })
})

test('the schemas of other libraries are refused, and generic code still compiles', () => {
  const options = { in: 'v2', from: 'a' }
  expect(renamed).type.not.toBeCallableWith(valibot.string(), options)
  expect(renamed).type.not.toBeCallableWith(type('string'), options)
  expect(renamed).type.not.toBeCallableWith(mini.string(), options)
  expect(renamed).type.toBeCallableWith({} as Record<string, unknown>, options)
  const wrap = <Schema extends object>(schema: Schema) => renamed(schema, options)
  expect(wrap({ type: 'string' })).type.toBe<{ type: string }>()
})
