const ROW = /^\| `([A-Z]+) (\/\S*)`(?: `(.+?)`)? \| (\d{3})?,? ?(?:`(.+)`)? \|$/

/**
 * Sends each request of a "Request | Answer" table, and compares the answer. That is a status, by
 * default 200, and then JSON, a header, or the start of an error's message followed by "…".
 */
export async function checkAnswers (t, app, table) {
  for (const row of table.trim().split('\n').slice(2)) {
    const match = ROW.exec(row)
    if (match === null) throw new Error(`This row cannot be checked: ${row}`)
    const [, method, url, body, status = '200', answer] = match
    const response = await app.inject({ method, url, payload: body && JSON.parse(body) })
    t.equal(response.statusCode, Number(status), row)
    if (answer !== undefined) t.strictSame(...actualAndShown(response, answer), row)
  }
}

function actualAndShown (response, answer) {
  if (/^[[{]/.test(answer)) return [response.json(), JSON.parse(answer)]
  if (answer.endsWith('…')) {
    return [`${response.json().message.slice(0, answer.length - 1)}…`,
      answer]
  }
  const [name] = answer.split(':')
  return [`${name}: ${response.headers[name.toLowerCase()]}`, answer]
}

/** Matches a whole table. */
export const ANSWERS = /^\| Request \| Answer \|\n(?:\|.*\n)+/m
