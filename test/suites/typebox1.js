import { filesOf, runTogether } from '../support/suite.js'

// The history tests take their TypeBox from support/typebox.js, which reads this.
process.env.TYPEBOX = '1'

// The two property tests build schemas in ways that only 0.34 has.
runTogether(filesOf('history').filter((file) => !/laws|property/.test(file)))
