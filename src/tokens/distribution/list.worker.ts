import { parseRecipients } from '../recipients.ts'
import { previewList, type Preview } from './list.ts'

export interface Question {
  file: Uint8Array
  decimals: number
}

export type Answer = { preview: Preview } | { problem: string }

function answer({ file, decimals }: Question): Answer {
  try {
    return { preview: previewList(parseRecipients(file, decimals)) }
  } catch (error) {
    return { problem: (error as Error).message }
  }
}

addEventListener('message', ({ data }: MessageEvent<Question>) => postMessage(answer(data)))
