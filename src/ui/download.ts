import { isInAppBrowser } from './device.ts'
import { showDialog } from './show-dialog.ts'

/** Hands the user a file. In a browser that may not download, a dialog offers to share or copy it instead. */
export function download(name: string, type: string, parts: BlobPart[]): void {
  const file = new File(parts, name, { type })
  if (!isInAppBrowser()) return saveFile(file)
  import('./components/SaveFileDialog.vue').then(
    (dialog) => showDialog(dialog.default, { file, onDownload: () => saveFile(file) }),
    () => saveFile(file),
  )
}

function saveFile(file: File): void {
  const link = document.createElement('a')
  link.href = URL.createObjectURL(file)
  link.download = file.name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}
