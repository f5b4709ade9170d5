import type { Component } from 'vue'
import type { RouteRecordRaw } from 'vue-router'
import type { IconName } from './components/AppIcon.vue'
import type { Places } from './places.ts'

/** How a feature plugs into the shell. Everything heavy is behind `import()`, off the first screen. */
export interface Feature {
  routes: RouteRecordRaw[]
  /** Its entry in the main navigation, marked as current on paths that match `covers`. */
  tab?: { label: string; icon: IconName; to: string; covers: RegExp; badge?: Component }
  /** Shown above every page. */
  banner?: Component
  /** A section of the Settings page. */
  settings?: Component
  /** What it adds to other features' pages. */
  places?: Places
  /** Begins the work that goes on whatever page is open. */
  start?(): Promise<unknown>
  /** Reads its secrets again after a restore on a path gateway, where a reload would lose them. */
  restored?(): Promise<unknown>
}
