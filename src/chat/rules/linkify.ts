import { withoutOverrides } from '../../ui/format/text.ts'

export type Piece = { text: string; href?: undefined } | { text: string; href: string; pollCode?: string }

const longestShown = 70

/** Takes off the punctuation of the sentence around a link, but not a bracket that the link opened. */
function trimLink(link: string): string {
  let end = link.length
  let surplus = link.split(')').length - link.split('(').length
  while (/[.,;:!?'\]]/.test(link.charAt(end - 1)) || (link[end - 1] === ')' && surplus-- > 0)) end--
  return link.slice(0, end)
}

/** Splits a message into text and web links. A link shows where it really leads, with its host in ASCII. */
export function splitLinks(message: string): Piece[] {
  const text = withoutOverrides(message)
  const pieces: Piece[] = []
  let done = 0
  for (const match of text.matchAll(/\bhttps?:\/\/[^\s<>"]+/gi)) {
    const link = trimLink(match[0])
    const url = URL.canParse(link) ? new URL(link) : undefined
    // `https://bank.example@thief.example` reads as the wrong site.
    if (!url || url.username || url.password) continue
    const rest = url.href.slice(url.origin.length).replace(/^\/$/, '')
    const pollCode = /^#\/poll\/([\w-]+)$/.exec(url.hash)?.[1]
    const room = pollCode ? '/#/poll/'.length : Math.max(10, longestShown - url.origin.length)
    pieces.push(
      { text: text.slice(done, match.index) },
      {
        text: url.origin + (rest.length > room ? `${rest.slice(0, room)}…` : rest),
        href: url.href,
        pollCode,
      },
    )
    done = match.index + link.length
  }
  return [...pieces, { text: text.slice(done) }].filter((piece) => piece.text !== '')
}
