<script setup lang="ts">
import { shortAddress } from '../../chain/address.ts'
import AddressAvatar from '../../ui/components/AddressAvatar.vue'
import UserText from '../../ui/components/UserText.vue'
import { formatBriefly } from '../wording.ts'

/** A conversation, or with `at`, one message that a search has found in it. */
defineProps<{
  peer: string
  /** A group's. A person is shown by address. */
  name?: string
  text: string
  prefix?: string
  time?: number
  unread?: number
  mentioned?: boolean
  muted?: boolean
  at?: string
}>()
</script>

<template>
  <RouterLink :to="{ path: `/chat/${peer}`, query: { at } }" class="row nowrap" data-testid="conversation">
    <AddressAvatar :address="peer" :size="40" :class="{ group: name }" />
    <span class="grow">
      <span class="row spread nowrap">
        <strong class="line"><UserText :text="name ?? shortAddress(peer)" /></strong>
        <span v-if="time" class="small muted when"
          >{{ muted ? 'Muted · ' : '' }}{{ formatBriefly(time, Date.now()) }}</span
        >
      </span>
      <span class="row spread nowrap">
        <span class="line small" :class="{ muted: !unread }">{{ prefix }}<UserText :text="text" /></span>
        <span v-if="unread" class="badge"
          ><template v-if="mentioned"
            ><span aria-hidden="true">@</span><span class="visually-hidden">You are mentioned.</span></template
          >{{ unread.toLocaleString() }}<span class="visually-hidden">unread</span></span
        >
      </span>
    </span>
  </RouterLink>
</template>

<style scoped>
a {
  gap: var(--space-3);
  padding: var(--space-3);
  color: inherit;
  text-decoration: none;
  outline-offset: -2px;
}
a:hover {
  background: var(--surface-2);
}
a.current {
  background: var(--accent-soft);
}
.line {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
img.group {
  border-radius: var(--radius-small);
}
.when,
.badge {
  flex: none;
}
.badge {
  padding: 0 8px;
  background: var(--accent);
  color: var(--on-accent);
}
</style>
