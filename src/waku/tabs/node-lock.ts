/** The tab that runs a light node holds a Web Lock whose name begins with this. */
export const nodeLockPrefix = 'hustings/node/'

/** A guess, since that tab may close, or use other nodes than this one. */
export async function isNodeInOtherTab(): Promise<boolean> {
  try {
    const { held = [] } = await navigator.locks.query()
    return held.some(({ name }) => name?.startsWith(nodeLockPrefix))
  } catch {
    return false
  }
}
