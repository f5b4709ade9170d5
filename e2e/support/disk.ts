import type { Page } from '@playwright/test'
import { recordKinds } from '../../src/app/records.ts'
import { kindOf } from '../../src/storage/record-kind.ts'

/** Everything that the origin has on disk, in lower case. Bytes appear both as hex and as text. */
export function storedText(page: Page) {
  return page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)))
    const found: unknown[] = [{ ...localStorage }, { ...sessionStorage }, await caches.keys()]
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name!))
      for (const table of database.objectStoreNames) {
        const store = database.transaction(table).objectStore(table)
        found.push(await Promise.all([done(store.getAllKeys()), done(store.getAll())]))
      }
      database.close()
    }
    const hex = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
    return JSON.stringify(found, (_, value) => {
      if (value instanceof Uint8Array) return `${hex(value)} ${new TextDecoder().decode(value)}`
      return value instanceof CryptoKey ? 'CryptoKey' : typeof value === 'bigint' ? String(value) : value
    }).toLowerCase()
  })
}

/** The keys in the origin's database that no `records.ts` declares. */
export async function undeclaredKeys(page: Page) {
  const keys = await page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)))
    if (!(await indexedDB.databases()).some(({ name }) => name === 'hustings')) return []
    const database = await done(indexedDB.open('hustings'))
    const keys = await done(database.transaction('records').objectStore('records').getAllKeys())
    database.close()
    return keys as string[]
  })
  return keys.filter((key) => !kindOf(recordKinds, key))
}
