import t from 'tap'
import { JSON_ONLY } from '../support/json-only.js'
import { filesOf, runTogether } from '../support/suite.js'

// The history tests take their `Type` from support/typebox.js, which reads this.
process.env.TYPEBOX = 'zod'

const test = t.test.bind(t)
t.test = (title, ...rest) => JSON_ONLY.has(title) ? undefined : test(title, ...rest)

// These two are about JSON Schema's keywords, and about documents that are written by hand.
runTogether(filesOf('history').filter((file) => !/schemas|payloads/.test(file)))
