import { sentencePunctuation, withoutOverrides } from '../../ui/format/text.ts'

export type Piece = { text: string; href?: undefined } | { text: string; href: string; pollCode?: string }

const longestShown = 70

/** The stops, commas, brackets and quotes of scripts other than Latin, and emoji. None of them belongs to a link. */
const foreignPunctuation = String.raw`${sentencePunctuation}\p{Extended_Pictographic}～`
const linkPattern = String.raw`\bhttps?://(?:[!#-;=?-~’]|[^\p{ASCII}\s${foreignPunctuation}])+`
/** A letter of a script that puts no space after a link. */
const unspaced = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]`

/** Each matches a link up to where the sentence around it goes on. */
const linkStarts = [
  new RegExp(`^.*?[,;!)](?=${unspaced})`, 'u'),
  // A host's Latin ending, with words straight after it.
  new RegExp(String.raw`^https?://[\w.-]+\.[a-z]{2,}(:\d+)?(?=${unspaced}[^./]*$)`, 'iu'),
  // Hustings' own routes are all ASCII.
  /^[^#]*#\/(poll|chat|proposal)\/[!-~]+/,
]

function cutLink(text: string): string {
  return linkStarts.reduce((link, start) => start.exec(link)?.[0] ?? link, text)
}

/** Takes off the punctuation of the sentence around a link, but not a bracket that the link opened. */
function trimLink(link: string): string {
  let end = link.length
  let surplus = link.split(')').length - link.split('(').length
  while (/[.,;:!?'’\]]/.test(link.charAt(end - 1)) || (link[end - 1] === ')' && surplus-- > 0)) end--
  return link.slice(0, end)
}

/** Splits a message into text and web links. A link shows where it really leads, with its host in ASCII. */
export function splitLinks(message: string): Piece[] {
  const text = withoutOverrides(message)
  const pieces: Piece[] = []
  let done = 0
  const candidates = new RegExp(linkPattern, 'giu')
  for (let match = candidates.exec(text); match; match = candidates.exec(text)) {
    const link = trimLink(cutLink(match[0]))
    // What was cut off may hold the next link.
    candidates.lastIndex = match.index + link.length
    const url = URL.canParse(link) ? new URL(link) : undefined
    // `https://bank.example@thief.example` reads as the wrong site.
    if (!url || url.username || url.password) continue
    const rest = url.href.slice(url.origin.length).replace(/^\/$/, '')
    const pollCode = /^#\/poll\/([\w-]+)($|[?&])/.exec(url.hash)?.[1]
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
