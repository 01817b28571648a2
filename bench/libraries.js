import { createRequire } from 'node:module'

// From the main install: NestJS brings a Fastify of its own, which only its side uses.
const require = createRequire(new URL('../package.json', import.meta.url))

export const Fastify = require('fastify')
export const { Type } = require('@sinclair/typebox')
export const { z } = require('zod')
export const zodProvider = require('fastify-type-provider-zod')
export const aliasRouter = require('fastify-alias-router')
export const { added, converted, createRouter, removed, renamed } = aliasRouter
export const testing = require('fastify-alias-router/testing')

export const versionNames = (count) => Array.from({ length: count }, (_, at) => `v${at + 1}`)
