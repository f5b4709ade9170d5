import { createApp, type Component } from 'vue'

/**
 * Opens a dialog from code that has no template, such as a store. The component emits `close`, with its answer if it has
 * one. It has no router and no stores.
 */
export function showDialog<Answer>(dialog: Component, props: Record<string, unknown>): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const app = createApp(dialog, {
      ...props,
      onClose(answer?: Answer) {
        app.unmount()
        resolve(answer)
      },
    })
    // A second app would otherwise repeat the element ids of the first.
    app.config.idPrefix = `dialog-${Math.random().toString(36).slice(2)}`
    app.mount(document.createElement('div'))
  })
}
