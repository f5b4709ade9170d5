interface Hooks<T> {
  /** Runs each time that a page begins to show the item. */
  shown(item: T): void
  /** Runs when the last page that showed the item has left. */
  hidden(item: T, key: string): void
}

/** Live objects that several pages can show at once, and that may go on in the background when none does. */
export class ViewerCount<T> {
  readonly items = new Map<string, T>()
  readonly #viewers = new Map<string, number>()
  readonly #hooks: Hooks<T>

  constructor(hooks: Hooks<T>) {
    this.#hooks = hooks
  }

  get(key: string, create: () => T): T {
    const item = this.items.get(key) ?? create()
    this.items.set(key, item)
    return item
  }

  /** Counts one more viewer until `leave` is called. */
  show(key: string, create: () => T): { item: T; leave(): void } {
    const item = this.get(key, create)
    this.#viewers.set(key, (this.#viewers.get(key) ?? 0) + 1)
    this.#hooks.shown(item)
    const leave = (): void => {
      const left = this.#viewers.get(key)! - 1
      this.#viewers.set(key, left)
      if (left > 0) return
      this.#viewers.delete(key)
      this.#hooks.hidden(item, key)
    }
    return { item, leave }
  }
}
