<script setup lang="ts">
import { shallowRef, watch } from 'vue'

/** The slot draws the first `count` of `total` rows. The list shrinks again when a value in `resetOn` changes. */
const props = defineProps<{ total: number; resetOn?: (string | number)[] }>()
const firstPage = 10
const count = shallowRef(firstPage)
watch(
  () => props.resetOn?.join(),
  () => (count.value = firstPage),
)
</script>

<template>
  <ul v-if="total > 0" class="list">
    <slot :count="count" />
  </ul>
  <button v-if="total > count" class="button" @click="count += 50">
    Show more ({{ (total - count).toLocaleString() }})
  </button>
</template>
