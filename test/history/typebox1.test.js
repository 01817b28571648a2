process.env.TYPEBOX = '1'

await import('./helpers.test.js')
await import('./schemas.test.js')
await import('./documents.test.js')
