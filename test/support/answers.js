const ROW = /^\| `([A-Z]+) (\/\S*)`(?: `(.+?)`)? \| (\d{3})? ?(?:`(.+)`)? \|$/
const isJson = (text) => /^[[{]/.test(text)

/** Matches a whole table. */
export const ANSWERS = /^\| Request \| Answer \|\n(?:\|.*\n)+/m

/**
 * Sends each request of a "Request | Answer" table, and compares the answer. A request may have a
 * JSON body or one header. An answer has a status, by default 200, and may show one thing more.
 */
export async function checkAnswers (t, app, table) {
  for (const row of table.trim().split('\n').slice(2)) {
    const match = ROW.exec(row)
    if (match === null) throw new Error(`This row cannot be checked: ${row}`)
    const [, method, url, sent, status = '200', shown] = match
    const response = await app.inject({ method, url, ...bodyOrHeader(sent) })
    t.equal(response.statusCode, Number(status), row)
    if (shown !== undefined) checkShown(t, response, shown, row)
  }
}

function bodyOrHeader (sent) {
  if (sent === undefined) return {}
  if (isJson(sent)) return { payload: JSON.parse(sent) }
  return { headers: Object.fromEntries([sent.split(': ')]) }
}

/** `shown` is JSON, an error's code or message, or a header. "…" stands for what is left out. */
function checkShown (t, response, shown, row) {
  const isPart = shown.includes('…')
  if (isJson(shown)) {
    const expected = JSON.parse(shown.replaceAll(', …', ''))
    t[isPart ? 'hasStrict' : 'strictSame'](response.json(), expected, row)
  } else if (isPart) {
    t.equal(`${response.json().message.slice(0, shown.length - 1)}…`, shown, row)
  } else if (shown.startsWith('FST_')) {
    t.equal(response.json().code, shown, row)
  } else {
    const [name] = shown.split(':')
    t.equal(`${name}: ${response.headers[name.toLowerCase()]}`, shown, row)
  }
}
