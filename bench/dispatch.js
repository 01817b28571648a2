import { IncomingMessage, ServerResponse } from 'node:http'
import { setImmediate } from 'node:timers/promises'

const BATCH = 100

/**
 * Sends `count` requests through `app.routing`: Node's real request and response objects, but no
 * socket.
 */
export async function dispatch (app, requestAt, count, statusCode = 200) {
  for (let sent = 0; sent < count; sent += BATCH) {
    let response
    for (let at = sent; at < sent + BATCH; at++) {
      const { method = 'GET', url, headers, payload } = requestAt(at)
      const request = new IncomingMessage(null)
      request.method = method
      request.url = url
      request.httpVersionMajor = request.httpVersionMinor = 1
      request.headers = { host: 'localhost', ...headers }
      if (payload !== undefined) {
        request.complete = true
        request._read = () => {}
        request.push(payload)
        request.push(null)
      }
      response = new ServerResponse(request)
      app.routing(request, response)
    }
    await setImmediate()
    if (!response.writableEnded || response.statusCode !== statusCode) {
      throw new Error(`Got ${response.statusCode}, or no answer`)
    }
  }
}
