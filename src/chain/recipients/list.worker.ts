import { RecipientsError } from './error.ts'
import type { ListOptions, ListQuestion } from './options.ts'
import { parseList, type ParsedList } from './parse.ts'

export interface ListRequest {
  file: Uint8Array
  decimals: number
  options: ListOptions
}

/** A list, or the sentence that refuses it and the question whose answer would let it be read. */
export type ListOutcome =
  | { list: ParsedList; problem?: undefined; question?: undefined }
  | { list?: undefined; problem: string; question?: ListQuestion }

function answer({ file, decimals, options }: ListRequest): ListOutcome {
  try {
    return { list: parseList(file, decimals, options) }
  } catch (error) {
    return {
      problem: (error as Error).message,
      question: error instanceof RecipientsError ? error.question : undefined,
    }
  }
}

addEventListener('message', ({ data }: MessageEvent<ListRequest>) => postMessage(answer(data)))
