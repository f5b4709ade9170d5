import { onPathGateway } from '../../storage/gateway.ts'

/**
 * Opens a channel to the other tabs of this site. There is none on a path gateway, where every other site could
 * listen and write to it, and none where the browser refuses it along with storage.
 */
export function openTabChannel<T>(name: string, receive: (message: T) => void): BroadcastChannel | undefined {
  if (onPathGateway(globalThis.location?.pathname ?? '/')) return undefined
  try {
    const channel = new BroadcastChannel(name)
    channel.onmessage = ({ data }: MessageEvent<T>) => receive(data)
    return channel
  } catch {
    return undefined
  }
}
