<script setup lang="ts">
import { watch } from 'vue'
import type { Governor } from '../../proposals/exports/page.ts'
import { spacePath, type FoundSpaces } from '../../tokens/exports/page.ts'
import UserText from '../../ui/components/UserText.vue'
import { useDirectories } from '../directory-store.ts'
import { directoryPath } from '../paths.ts'

const { governor } = defineProps<{ governor: Governor }>()
const emit = defineEmits<{ found: [FoundSpaces] }>()
const view = useDirectories().watchDirectory(governor)
watch(view, ({ spaces = [] }) => {
  const refs = (featured: boolean): FoundSpaces['listed'] =>
    spaces.filter((space) => space.featured === featured).map(({ chainId, address }) => ({ chainId, address }))
  emit('found', { featured: refs(true), listed: refs(false) })
})
</script>

<template>
  <p class="muted">
    The holders of
    <RouterLink :to="spacePath(governor.token)"><UserText :text="governor.token.symbol" /></RouterLink> choose what is
    listed and featured.
    <RouterLink :to="directoryPath(governor.chainId, governor.address)">Endorse or propose a space</RouterLink>.
    {{ view.problem && `The directory may be out of date. ${view.problem}` }}
  </p>
</template>
