import { randomUUID } from 'node:crypto'
import { memoryDisk } from '../../storage/disk.ts'
import { WakuClient } from '../client.ts'
import { startLightNode } from '../node/light-node.ts'
import { sleep } from '../../async/loop.ts'

export async function until(condition: () => unknown, what = String(condition), timeoutMs = 120_000) {
  const deadline = performance.now() + timeoutMs
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for: ${what}`)
    await sleep(25)
  }
}

/** The page's own Waku client, with its light node in this process. */
export function startClient({ appName, waku }, disk = memoryDisk()) {
  const client = new WakuClient({ appName, network: waku, disk, startNode: startLightNode })
  return Object.assign(client, {
    /** Publishes each payload as a message of its own, and waits until Store has them all. */
    async publish(topic: string, ...payloads: Uint8Array[]) {
      const ids = payloads.map(() => randomUUID())
      for (const [index, payload] of payloads.entries()) {
        await client.outbox.send({ id: ids[index], label: 'Test', topic, payload })
      }
      await until(() => ids.every((id) => client.outbox.items.get(id)?.state === 'stored'), 'messages to be stored')
    },
  })
}
