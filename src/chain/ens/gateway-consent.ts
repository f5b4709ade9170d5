/** Asks the user whether the gateway at `host` may be contacted about `name`. */
export type GatewayPrompt = (question: { name: string; host: string }) => Promise<boolean>

/** A refusal stands until no name has needed that gateway for this long, so that a list of names asks only once. */
const refusalMs = 3000

let prompt: GatewayPrompt | undefined
const answers = new Map<string, { allowed: Promise<boolean>; refusedUntil?: number }>()

/** The page sets this at its start. Where nobody can be asked, no gateway is contacted. */
export function setGatewayPrompt(next: GatewayPrompt): void {
  prompt = next
}

/** Consent covers one host, and lasts until the page is reloaded. */
export async function mayContactGateway(name: string, host: string): Promise<boolean> {
  if (!prompt) return false
  let answer = answers.get(host)
  if (!answer || (answer.refusedUntil ?? Infinity) < performance.now()) {
    answer = { allowed: prompt({ name, host }).catch(() => false) }
    answers.set(host, answer)
  }
  if (await answer.allowed) return true
  answer.refusedUntil = performance.now() + refusalMs
  return false
}
