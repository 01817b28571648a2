import type { WriteStream } from 'node:tty'

/** A run that takes less than this shows no progress. */
const REDRAW_MS = 250
const CLEAR_LINE = '\r\x1b[K'

/** One line on a terminal, which is redrawn until `stop` removes it. Elsewhere it does nothing. */
export function showProgress (stream: WriteStream, first: string) {
  let text = first
  let isShown = false
  const draw = () => {
    stream.write(CLEAR_LINE + text)
    isShown = true
  }
  const timer = stream.isTTY ? setInterval(draw, REDRAW_MS) : undefined

  return {
    update (next: string) { text = next },
    stop () {
      clearInterval(timer)
      if (isShown) stream.write(CLEAR_LINE)
    }
  }
}
