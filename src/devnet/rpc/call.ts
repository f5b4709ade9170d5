/** Posts JSON-RPC, one call or a batch, and returns the parsed answer. */
export async function postRpc(url: string, body: unknown): Promise<unknown> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  })
  return response.json()
}

export async function callRpc<Result>(url: string, method: string, params: unknown[] = []): Promise<Result> {
  const answer = await postRpc(url, { jsonrpc: '2.0', id: 1, method, params })
  const { result, error } = answer as { result: Result; error?: { message: string } }
  if (error) throw new Error(`${method}: ${error.message}`)
  return result
}
