import type { Check } from './report.ts'

/** The page's Content-Security-Policy allows plain HTTP to these two names only. */
export function checkTls(url: string): Check[] {
  const { protocol, hostname } = new URL(url)
  if (protocol === 'https:' || ['localhost', '127.0.0.1'].includes(hostname)) return []
  return [{ name: 'TLS', result: 'FAILED', detail: 'The page may not use plain HTTP.', remedy: 'Use an https:// URL.' }]
}
