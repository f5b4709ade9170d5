<script setup lang="ts">
import { siteConfig } from '../../config/site.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import { download } from '../../ui/download.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { PollLink } from '../protocol/link.ts'
import type { PollView } from '../store.ts'
import type { Units } from '../wording.ts'

const props = defineProps<{ link: PollLink; view: PollView; token?: Units }>()

const save = useAction(async (kind: 'json' | 'csv' | 'archive') => {
  const { toResultFile, writeResultFile } = await import('../export/result-file.ts')
  const file = toResultFile(props.link, props.view, props.token)
  if (kind === 'archive') {
    const { archiveName, writeArchiveFile } = await import('../archive/file.ts')
    return download(archiveName(props.link), 'application/octet-stream', [await writeArchiveFile(props.link, file)])
  }
  const name = `hustings-result-${props.link.id.slice(2, 10)}.${kind}`
  if (kind === 'json') download(name, 'application/json', writeResultFile(file))
  else download(name, 'text/csv', [(await import('../export/result-csv.ts')).writeResultCsv(file)])
})
</script>

<template>
  <section class="card stack">
    <h2>Keep the result</h2>
    <p class="small muted">
      The result file holds every signed ballot. Anyone can <RouterLink to="/recount">recount it</RouterLink>, even
      years later. <template v-if="link.key">It is not encrypted.</template>
    </p>
    <div class="row">
      <button class="button small" @click="save.run('json')"><AppIcon name="download" />Result file</button>
      <button class="button small" @click="save.run('csv')"><AppIcon name="download" />Spreadsheet</button>
      <button v-if="siteConfig().archives?.length" class="button small" @click="save.run('archive')">
        <AppIcon name="download" />{{ link.key ? 'Encrypted file for the archive' : 'File for the archive' }}
      </button>
    </div>
    <NoticeBox v-if="save.error" tone="bad">{{ save.error }}</NoticeBox>
  </section>
</template>
