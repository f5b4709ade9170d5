import { onPathGateway } from '../../storage/gateway.ts'

/** Late enough not to compete with the first poll for the network. */
const delayMs = 6000

/**
 * Some gateways are themselves a service worker, which fetches the site from IPFS. A scope has one worker, so ours
 * would replace theirs, and nothing would be left to load the next release.
 */
async function registerUnlessTaken(workers: ServiceWorkerContainer): Promise<void> {
  const own = new URL('./service-worker.js', location.href).href
  const { installing, waiting, active } = (await workers.getRegistration()) ?? {}
  const isTaken = [installing, waiting, active].some((worker) => worker && worker.scriptURL !== own)
  if (!isTaken) await workers.register(own)
}

/** Has the browser keep the whole site. Not on a path gateway, where any other site could rewrite the copy. */
export function keepForOffline(): void {
  if (!import.meta.env.PROD || !navigator.serviceWorker || onPathGateway(location.pathname)) return
  // Where it is refused, the page works as before, though only online.
  setTimeout(() => void registerUnlessTaken(navigator.serviceWorker).catch(() => {}), delayMs)
}
