import { runTogether } from '../support/suite.js'

// The library skips some work until a process first calls a helper such as `renamed`. Every other
// suite does that as it loads, so this one runs a file again that never does.
runTogether(['openapi/own-swagger.test.js'])
