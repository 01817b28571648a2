import { chromium } from 'playwright-core'
import { findProgram } from './system.js'

/**
 * Opens a page. `problems` collects console errors, and requests to other origins, which are
 * blocked.
 */
export async function openPage (t, url) {
  const browser = await chromium.launch({
    executablePath: findProgram('chromium'),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic'
    ]
  })
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  const problems = []

  page.on('console', (message) => {
    if (message.type() === 'error') problems.push(`${message.text()} ${message.location().url}`)
  })
  page.on('pageerror', (error) => problems.push(error.message))
  await page.route(({ origin }) => origin !== new URL(url).origin, (route) => {
    problems.push(`outside request to ${route.request().url()}`)
    return route.abort()
  })
  await page.goto(String(url))
  return { page, problems }
}

export const operationAt = (page, path) =>
  page.locator('.opblock-get, .opblock-deprecated')
    .filter({ has: page.locator(`[data-path="${path}"]`) })

export async function switchVersion (page, version, label = version) {
  await page.getByLabel('Select a definition').selectOption({ label })
  await page.locator('.info .version').filter({ hasText: version }).waitFor()
}

/**
 * Presses "Try it out" and "Execute" on a GET operation, and resolves with the body that the page
 * shows.
 */
export async function tryItOut (page, path, parameters = {}) {
  const operation = operationAt(page, path)
  // An operation stays open, and may stay editable, across a switch of version.
  const summary = operation.locator('.opblock-summary-control')
  if ((await summary.getAttribute('aria-expanded')) === 'false') await summary.click()
  const toggle = operation.locator('.try-out__btn').first()
  if ((await toggle.innerText()) === 'Try it out') await toggle.click()

  for (const [name, value] of Object.entries(parameters)) {
    await operation.locator(`[data-param-name="${name}"] input`).fill(value)
  }
  await operation.getByRole('button', { name: 'Execute' }).click()
  await operation.locator('.loading-container').waitFor({ state: 'hidden' })
  return JSON.parse(
    await operation.locator('.live-responses-table .highlight-code pre').innerText()
  )
}
