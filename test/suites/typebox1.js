import { filesOf, runTogether } from '../support/suite.js'

// The history tests take their TypeBox from support/typebox.js, which reads this.
process.env.TYPEBOX = '1'

// The two property tests import `@sinclair/typebox` itself.
runTogether(filesOf('history').filter((file) => !/laws|property/.test(file)))
