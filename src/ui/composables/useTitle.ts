import { watchEffect } from 'vue'
import { withoutOverrides } from '../format/text.ts'

/** Names the browser tab after the page. */
export function useTitle(title: () => string | undefined): void {
  watchEffect(() => {
    const name = withoutOverrides(title() ?? '')
    document.title = name ? `${name} · Hustings` : 'Hustings'
  })
}
