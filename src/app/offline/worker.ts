// The service worker. It is built alone, so it imports nothing. The build puts `build` in front of it.
export {}

declare const build: { id: string; files: string[] }

interface WorkerEvent extends Event {
  request: Request
  waitUntil(work: Promise<unknown>): void
  respondWith(response: Promise<Response>): void
}

declare const self: {
  registration: { scope: string }
  clients: { claim(): Promise<void> }
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void
}

const { scope } = self.registration
const cachePrefix = `hustings ${scope} `
const cacheName = cachePrefix + build.id
/** A gateway that takes longer than this counts as down, if there is a copy to fall back on. */
const networkTimeoutMs = 4000

/** The page and its configuration can change under a stable name, so the network is asked first. */
async function fresh(request: Request, file: string): Promise<Response> {
  const cache = await caches.open(cacheName)
  const kept = await cache.match(file)
  if (!kept) return fetch(request)
  const slow = new Promise<undefined>((resolve) => setTimeout(resolve, networkTimeoutMs))
  const response = await Promise.race([fetch(request).catch(() => undefined), slow])
  if (!response || response.status >= 500) return kept
  // A newer page would need files that this cache lacks. Its own worker keeps it.
  if (response.ok && file === 'config.json') await cache.put(file, response.clone()).catch(() => {})
  return response
}

self.addEventListener('install', (event) => {
  const requests = build.files.map(
    (file) => new Request(file, { cache: file.startsWith('assets/') ? 'default' : 'reload' }),
  )
  event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(requests)))
})

// This waits until the tabs of the last release are closed, since they may still load its files.
self.addEventListener('activate', (event) => {
  const sweep = async (): Promise<unknown> => {
    const old = (await caches.keys()).filter((name) => name.startsWith(cachePrefix) && name !== cacheName)
    return Promise.all([...old.map((name) => caches.delete(name)), self.clients.claim()])
  }
  event.waitUntil(sweep())
})

self.addEventListener('fetch', (event) => {
  const { request } = event
  if (request.method !== 'GET' || !request.url.startsWith(scope)) return
  const file = request.url.slice(scope.length).replace(/[?#].*/s, '') || 'index.html'
  if (!build.files.includes(file)) return
  const kept = async (): Promise<Response> => (await caches.match(file, { cacheName })) ?? fetch(request)
  event.respondWith(file.startsWith('assets/') ? kept() : fresh(request, file))
})
