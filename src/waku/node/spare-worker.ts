export interface LoadingWorker {
  worker: Worker
  /** Resolves if its code cannot be loaded. */
  failure: Promise<void>
}

let spare: LoadingWorker | undefined

function loadWorker(): LoadingWorker {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
  return { worker, failure: new Promise((resolve) => (worker.onerror = () => resolve())) }
}

/** Has the light node's code load on another core while the page is still loading the client that will start it. */
export function loadSpareWorker(): void {
  spare ??= loadWorker()
}

/** The spare worker, or a new one. It connects to nothing until it is told to. */
export function takeWorker(): LoadingWorker {
  const taken = spare ?? loadWorker()
  spare = undefined
  return taken
}

export function dropSpareWorker(): void {
  spare?.worker.terminate()
  spare = undefined
}
