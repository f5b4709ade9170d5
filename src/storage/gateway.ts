const gatewayPath = /^\/(ipfs|ipns)\/([^/]+)(\/.*)?$/

/** A path gateway serves every IPFS site from one origin, so all of them share one storage. */
export function onPathGateway(pathname: string): boolean {
  return gatewayPath.test(pathname)
}

/** The same page on the gateway's subdomain form, which has an origin of its own. */
export function subdomainAddress(href: string): string | undefined {
  const url = new URL(href)
  const [, kind, name = '', rest = '/'] = gatewayPath.exec(url.pathname) ?? []
  // DNS labels ignore case and hold 63 characters, which rules out the old `Qm…` form of a CID.
  const label = name.includes('.') ? name.replaceAll('-', '--').replaceAll('.', '-') : name
  if (!kind || !/^[a-z0-9-]{1,63}$/.test(label)) return undefined
  const host = url.host.replace(/^(127\.0\.0\.1|\[::1\])/, 'localhost')
  return `${url.protocol}//${label}.${kind}.${host}${rest}${url.search}${url.hash}`
}
