import { watchEffect } from 'vue'
import { withoutOverrides } from '../format/text.ts'

/** Names the browser tab after the page. */
export function useTitle(title: () => string | undefined): void {
  watchEffect(() => (document.title = [withoutOverrides(title() ?? ''), 'Hustings'].filter(Boolean).join(' · ')))
}
