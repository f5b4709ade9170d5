import { Lexer, Tokenizer, type MarkedToken, type Token, type Tokens } from 'marked'
import { h, type VNodeChild } from 'vue'
import { decodeEntities } from './entities.ts'
import { linkTarget } from './link-target.ts'
import { sentencePunctuation, withoutOverrides } from './text.ts'

const maxDepth = 12
/** Past this many marks, the lexer's time grows quadratically. No description that a person writes comes near. */
const maxMarks = 1500

/** The stops, commas, brackets and quotes of scripts other than Latin. */
const foreignPunctuation = new RegExp(String.raw`(?![\p{ASCII}’])[${sentencePunctuation}]`, 'u')

/** Markdown ends a bare link only at a space, and Chinese or Japanese puts none after it. */
class LinkEndingTokenizer extends Tokenizer {
  override url(source: string): Tokens.Link | undefined {
    const token = super.url(source)
    const end = token?.raw.search(foreignPunctuation) ?? -1
    return end < 0 ? token : super.url(source.slice(0, end))
  }
}

/** An entity can spell a direction control, so those are taken out again. */
function decode(text: string): string {
  return withoutOverrides(decodeEntities(text))
}

function link(href: string, label: VNodeChild[]): VNodeChild {
  const target = linkTarget(href)
  return target ? h('a', { href: target, title: target, target: '_blank', rel: 'noopener noreferrer' }, label) : label
}

/** A wide table scrolls inside its own box, which the keyboard must be able to reach. */
function table({ header, rows }: Tokens.Table, inside: (tokens: Token[]) => VNodeChild[]): VNodeChild {
  const row = (tag: string, cells: Tokens.TableCell[]): VNodeChild =>
    h(
      'tr',
      cells.map(({ tokens, align }) => h(tag, { dir: 'auto', 'data-align': align }, inside(tokens))),
    )
  const content = h('table', [row('th', header), ...rows.map((cells) => row('td', cells))])
  return h('div', { class: 'table', tabindex: 0, role: 'group', 'aria-label': 'Table' }, content)
}

function render(tokens: Token[] | undefined, depth: number): VNodeChild[] {
  const inside = (children?: Token[]): VNodeChild[] => render(children, depth + 1)
  const block = (tag: string, children?: Token[]): VNodeChild => h(tag, { dir: 'auto' }, inside(children))
  return ((tokens ?? []) as MarkedToken[]).map((token): VNodeChild => {
    if (depth > maxDepth) return token.raw
    switch (token.type) {
      case 'space':
      case 'def':
        return ''
      case 'paragraph':
        return block('p', token.tokens)
      case 'blockquote':
        return block('blockquote', token.tokens)
      // The page owns the outline, so every heading of a description has one level.
      case 'heading':
        return block('h2', token.tokens)
      case 'strong':
      case 'em':
      case 'del':
        return h(token.type, inside(token.tokens))
      case 'hr':
      case 'br':
        return h(token.type)
      case 'code':
        return h('pre', h('code', token.text))
      case 'codespan':
        return h('code', token.text)
      case 'link':
        // In a bare address, `&copy;` is part of the address.
        if (!token.raw.startsWith('[')) return link(token.href, [token.text])
        return link(decode(token.href), inside(token.tokens))
      // Fetching an image would tell its host who reads the page.
      case 'image':
        return link(decode(token.href), [decode(token.text || token.href)])
      case 'list':
        return h(
          token.ordered ? 'ol' : 'ul',
          { start: token.start || undefined },
          token.items.map((item) => block('li', item.tokens)),
        )
      case 'table':
        return table(token, inside)
      case 'text':
        return token.tokens ? inside(token.tokens) : decode(token.raw)
      case 'escape':
        return token.text
      default:
        return token.raw
    }
  })
}

/** Markdown as elements, never as HTML: tags in the text stay text. */
export function renderMarkdown(source: string): VNodeChild[] {
  const text = withoutOverrides(source)
  const plain = [h('p', { class: 'lines', dir: 'auto' }, text)]
  if ((text.match(/[*_~[>`]/g)?.length ?? 0) > maxMarks) return plain
  try {
    return render(Lexer.lex(text, { gfm: true, breaks: true, tokenizer: new LinkEndingTokenizer() }), 0)
  } catch {
    return plain
  }
}
