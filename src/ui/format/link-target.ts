import { siteConfig } from '../../config/site.ts'

const defaultIpfsGateway = 'https://inbrowser.link'
const ipfsLink = /^(ipfs|ipns):\/\/(?:ipfs\/)?([a-z\d][a-z\d.-]*)([/?#].*)?$/i

/** Where a link in a user's text leads, or nothing if it is not safe to follow. */
export function linkTarget(href: string): string | undefined {
  const [, scheme, root, rest = ''] = ipfsLink.exec(href) ?? []
  if (scheme) return throughGateway(`${scheme.toLowerCase()}/${root}`, rest)
  const url = URL.parse(href)
  return url && ['https:', 'http:', 'mailto:'].includes(url.protocol) ? url.href : undefined
}

/** Few browsers open `ipfs://` themselves. The gateway hears nothing until the reader follows the link. */
function throughGateway(content: string, rest: string): string | undefined {
  const gateway = (siteConfig().ipfsGateway ?? defaultIpfsGateway).replace(/\/(ipfs\/?)?$/, '')
  const base = new URL(`${gateway}/${content}`).href
  const target = URL.parse(base + rest)?.href
  // With `..` in its path, a link could show one CID and open another.
  return target?.startsWith(base) ? target : undefined
}
