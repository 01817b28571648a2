/** For the common formats of a string: a value to try, and what every such value looks like. */
export const FORMATS = new Map<unknown, { sample: string, shape: RegExp }>([
  ['date', { sample: '2026-01-02', shape: /^\d{4}-\d\d-\d\d$/ }],
  ['time', { sample: '03:04:05Z', shape: /^\d\d:\d\d/ }],
  ['date-time', { sample: '2026-01-02T03:04:05.000Z', shape: /^\d{4}-\d\d-\d\d[t ]\d\d:/i }],
  ['duration', { sample: 'P1D', shape: /^P/ }],
  ['email', { sample: 'user@example.com', shape: /.@./ }],
  ['hostname', { sample: 'example.com', shape: /^[\w.-]+$/ }],
  ['ipv4', { sample: '192.0.2.1', shape: /^[\d.]+$/ }],
  ['ipv6', { sample: '2001:db8::1', shape: /:/ }],
  ['uri', { sample: 'https://example.com/', shape: /^[\w+.-]+:/ }],
  ['url', { sample: 'https://example.com/', shape: /^[\w+.-]+:/ }],
  ['uuid', { sample: '00000000-0000-4000-8000-000000000001', shape: /[\da-f-]{36}$/i }]
])
