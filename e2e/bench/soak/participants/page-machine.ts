/** What the page prints once it has a write open that will never be committed. */
export const haltedWord = 'soak: halted in a write'

/** Stands between a page and IndexedDB. It refers to nothing outside itself, since the page runs it. */
export function installStorage(haltedWord: string) {
  const storage = { full: false, refusals: 0, haltAfter: Infinity }
  const { put } = IDBObjectStore.prototype
  IDBObjectStore.prototype.put = function (value, key) {
    if (storage.full) {
      storage.refusals++
      throw new DOMException('The quota has been exceeded.', 'QuotaExceededError')
    }
    const request = put.call(this, value, key)
    if (storage.haltAfter-- !== 0) return request
    // A transaction stays open for as long as it has a request under way.
    const keepOpen = () => this.count(key).addEventListener('success', keepOpen)
    request.addEventListener('success', () => {
      keepOpen()
      console.log(haltedWord)
    })
    return request
  }
  return storage
}
