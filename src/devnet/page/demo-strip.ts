/**
 * Puts the local network's notice and faucet at the top of the page.
 * The browser gets this function as text, so it may use nothing from outside its body.
 */
export function showStrip({ token }: { token: string }): void {
  // A CSP without 'unsafe-inline' allows a constructed style sheet.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(`
    #local-network {
      padding: 0 1rem; font-size: 0.8125rem; line-height: 1.4;
      color: var(--text, CanvasText); background: var(--surface-2, Canvas);
      border-bottom: 1px solid var(--border, GrayText);
      & details { max-width: 44rem; margin: 0 auto; padding: 0; border: 0; background: none }
      & summary { padding: 0.4rem 0; cursor: pointer; font-weight: 400; text-align: center }
      & summary span { text-decoration: underline; white-space: nowrap }
      & p { margin: 0 0 0.5rem; overflow-wrap: anywhere }
      & code { user-select: all }
      & form { display: flex; flex-wrap: wrap; align-items: end; gap: 0.5rem; margin: 0 0 0.5rem }
      & label { display: grid; flex: 1 1 16rem; gap: 0.125rem; min-width: 0; margin: 0 }
      & input, & button {
        box-sizing: border-box; min-width: 0; min-height: 2.25rem; padding: 0 0.625rem; font: inherit; color: inherit;
        background: none; border: 1px solid var(--text, CanvasText); border-radius: 0.375rem;
      }
      & button { border-color: var(--accent, CanvasText); font-weight: 600; cursor: pointer }
      & :focus-visible { outline: 2px solid var(--accent, Highlight); outline-offset: 1px }
    }
    @media print { #local-network { display: none } }`)

  function make<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    properties: Partial<HTMLElementTagNameMap[Tag]>,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag] {
    const element = Object.assign(document.createElement(tag), properties)
    element.append(...children)
    return element
  }

  const input = make('input', { required: true, placeholder: '0x…', spellcheck: false, autocomplete: 'off' })
  const status = make('p', { role: 'status' })
  const form = make('form', {}, make('label', {}, 'Address to fund', input), make('button', {}, 'Get ETH and tokens'))
  let busy = false
  form.addEventListener('submit', async (event) => {
    event.preventDefault()
    if (busy) return
    busy = true
    status.textContent = 'Sending…'
    try {
      const address = input.value.trim()
      const response = await fetch('./demo/faucet', { method: 'POST', body: JSON.stringify({ address }) })
      status.textContent = response.ok ? `Sent ETH and sample tokens to ${address}.` : await response.text()
    } catch {
      status.textContent = 'The local network does not answer. Start it again with: npm start'
    }
    busy = false
  })

  const summary = make(
    'summary',
    {},
    make('strong', {}, 'Local network.'),
    ' Nothing here is real. ',
    make('span', {}, 'Faucet and sample token'),
  )
  const about = make('p', {}, 'Connect a demo account, which holds ETH and the sample token, or fund your own wallet.')
  const sample = make('p', {}, 'Sample token: ', make('code', {}, token))
  const details = make('details', {}, summary, about, sample, form, status)
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet]
  document.addEventListener('DOMContentLoaded', () => {
    document.body.prepend(make('aside', { id: 'local-network', ariaLabel: 'Local network' }, details))
  })
}
