import { filesOf, runTogether } from '../support/suite.js'

runTogether(filesOf('others'))
