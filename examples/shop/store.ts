export const users = [
  { id: 1, fullName: 'Demo customer', role: 'customer' },
  { id: 2, fullName: 'Demo admin', role: 'admin' }
]

export const products = [
  { id: 1, title: 'Field guide to moss', type: 'book', cents: 1850, costCents: 700, available: 12 },
  { id: 2, title: 'Pocket magnifier', type: 'tool', cents: 900, costCents: 350, available: 0 }
]

export function findById<Row extends { id: number }> (rows: Row[], id: number): Row {
  const row = rows.find((candidate) => candidate.id === id)
  if (row === undefined) {
    throw Object.assign(new Error(`Nothing has the id ${id}`), { statusCode: 404 })
  }
  return row
}
