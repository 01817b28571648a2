// The process in which the command runs the app. The build would turn `import()` into `require()`.
require('../../dist/command-app.cjs').serveJob((url) => import(url))
