process.env.TYPEBOX = '1'

await import('./helpers.test.js')
await import('./schemas.test.js')
await import('./documents.test.js')
await import('./changed.test.js')
await import('./values.test.js')
