const sliceMs = 15
let sliceBegan = -Infinity

/**
 * Ends the task, unless that was done a moment ago. Awaiting WebCrypto does not: Chromium may answer within the task.
 * A message ends it without a timer, which a hidden tab would stretch to a second.
 */
export async function letPageRespond(): Promise<void> {
  if (performance.now() - sliceBegan < sliceMs) return
  const { port1, port2 } = new MessageChannel()
  await new Promise((resolve) => {
    port1.onmessage = resolve
    port2.postMessage(undefined)
  })
  port1.close()
  sliceBegan = performance.now()
}
