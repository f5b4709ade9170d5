import { Lexer, type MarkedToken, type Token } from 'marked'
import { h, type VNodeChild } from 'vue'
import { withoutOverrides } from './text.ts'

const deepest = 12
/** Past this many marks, the lexer's time grows quadratically. No description that a person writes comes near. */
const mostMarks = 1500

function link(href: string, label: VNodeChild[]): VNodeChild {
  const url = URL.parse(href)
  if (!url || !['https:', 'http:', 'mailto:'].includes(url.protocol)) return label
  return h('a', { href: url.href, title: url.href, target: '_blank', rel: 'noopener noreferrer' }, label)
}

function render(tokens: Token[] | undefined, depth: number): VNodeChild[] {
  const inside = (children?: Token[]): VNodeChild[] => render(children, depth + 1)
  const block = (tag: string, children?: Token[]): VNodeChild => h(tag, { dir: 'auto' }, inside(children))
  return ((tokens ?? []) as MarkedToken[]).map((token): VNodeChild => {
    if (depth > deepest) return token.raw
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
        return link(token.href, inside(token.tokens))
      // Fetching an image would tell its host who reads the page.
      case 'image':
        return link(token.href, [token.text || token.href])
      case 'list':
        return h(
          token.ordered ? 'ol' : 'ul',
          { start: token.start || undefined },
          token.items.map((item) => block('li', item.tokens)),
        )
      case 'table':
        return h('table', [
          h(
            'tr',
            token.header.map((cell) => block('th', cell.tokens)),
          ),
          ...token.rows.map((row) =>
            h(
              'tr',
              row.map((cell) => block('td', cell.tokens)),
            ),
          ),
        ])
      case 'text':
        return token.tokens ? inside(token.tokens) : token.raw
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
  if ((text.match(/[*_~[>`]/g)?.length ?? 0) > mostMarks) return plain
  try {
    return render(Lexer.lex(text, { gfm: true, breaks: true }), 0)
  } catch {
    return plain
  }
}
