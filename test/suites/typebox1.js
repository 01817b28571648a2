import { runTogether } from '../support/suite.js'

// These files take their TypeBox from support/typebox.js, which reads this.
process.env.TYPEBOX = '1'

const FILES = ['changed', 'documents', 'helpers', 'schemas', 'values']

runTogether(FILES.map((name) => `history/${name}.test.js`))
