import { shallowRef, watchEffect } from 'vue'
import { getItem, setItem } from '../../storage/local-storage.ts'

const key = 'hustings.theme.v1'

/** `light`, `dark`, or anything else to follow the system. */
export const theme = shallowRef(getItem(key) ?? 'system')

export function applyTheme(): void {
  const query = matchMedia('(prefers-color-scheme: dark)')
  const systemDark = shallowRef(query.matches)
  query.addEventListener('change', () => (systemDark.value = query.matches))
  watchEffect(() => {
    const dark = theme.value === 'dark' || (theme.value !== 'light' && systemDark.value)
    document.documentElement.dataset.theme = dark ? 'dark' : 'light'
    setItem(key, theme.value === 'system' ? undefined : theme.value)
  })
}
