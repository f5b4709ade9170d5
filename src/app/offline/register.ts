import { onPathGateway } from '../../storage/gateway.ts'

/** Late enough not to compete with the first poll for the network. */
const delayMs = 6000

/** Has the browser keep the whole site. Not on a path gateway, where any other site could rewrite the copy. */
export function keepForOffline(): void {
  if (!import.meta.env.PROD || onPathGateway(location.pathname)) return
  // Where it is refused, the page works as before, though only online.
  setTimeout(() => void navigator.serviceWorker?.register('./service-worker.js').catch(() => {}), delayMs)
}
