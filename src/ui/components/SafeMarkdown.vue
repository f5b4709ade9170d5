<script setup lang="ts">
import type { VNodeChild } from 'vue'
import { renderMarkdown } from '../format/markdown.ts'

const props = defineProps<{ text: string }>()
const MarkdownBody = (): VNodeChild[] => renderMarkdown(props.text)
</script>

<template>
  <div class="markdown"><MarkdownBody /></div>
</template>

<style>
.markdown > * + * {
  margin-top: var(--space-3);
}
.markdown :is(ul, ol) {
  margin-bottom: 0;
  padding-inline-start: var(--space-5);
}
.markdown blockquote {
  margin-inline: 0;
  padding-inline-start: var(--space-3);
  border-inline-start: 3px solid var(--border);
  color: var(--muted);
}
.markdown pre {
  padding: var(--space-3);
  border-radius: var(--radius-small);
  background: var(--surface-2);
  white-space: pre-wrap;
}
.markdown .table {
  overflow-x: auto;
  /* The page breaks words anywhere, which would squeeze a column until it splits a number. */
  overflow-wrap: normal;
  /* Otherwise the table's width would widen the page. */
  contain: inline-size;
}
.markdown [data-align='center'] {
  text-align: center;
}
.markdown [data-align='right'] {
  text-align: end;
}
</style>
