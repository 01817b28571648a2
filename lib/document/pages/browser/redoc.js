// Runs before ReDoc's bundle, which would otherwise start by itself.

const element = document.querySelector('redoc')
const specUrl = element.getAttribute('spec-url')
element.removeAttribute('spec-url')

function addTitles ({ paths = {} }) {
  for (const [path, item] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(item)) {
      if (operation?.responses === undefined) continue
      if (!operation.summary) operation.summary = `${method.toUpperCase()} ${path}`
      else if (operation['x-alias-of']) operation.summary += ` (${path})`
    }
  }
}

window.addEventListener('load', async () => {
  const response = await fetch(specUrl)
  // Given the URL, ReDoc shows what went wrong.
  if (!response.ok) return window.Redoc.init(specUrl, {}, element)
  const spec = await response.json()
  addTitles(spec)
  window.Redoc.init(spec, {}, element)
})
