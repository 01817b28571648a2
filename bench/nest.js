import 'reflect-metadata'
import {
  Controller,
  Get,
  Header,
  Module,
  Param,
  ParseIntPipe,
  VersioningType
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { FastifyAdapter } from '@nestjs/platform-fastify'

class UsersController {
  async getUser (id) {
    return { id, name: 'Demo user' }
  }
}

class AppModule {}

// Node has no decorator syntax, so they are called as TypeScript would call them.
const method = [
  UsersController.prototype,
  'getUser',
  Object.getOwnPropertyDescriptor(UsersController.prototype, 'getUser')
]
Param('id', ParseIntPipe)(UsersController.prototype, 'getUser', 0)
Get(['users/:id', 'people/:id'])(...method)
Header('vary', 'api-version')(...method)
Header('api-version', 'v2')(...method)
Controller({ version: ['v1', 'v2'] })(UsersController)
Module({ controllers: [UsersController] })(AppModule)

export async function createNestApp () {
  const nest = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false })
  nest.enableVersioning({ type: VersioningType.HEADER, header: 'api-version' })
  await nest.init()
  return nest.getHttpAdapter().getInstance()
}
