// What programs import. The parser is in chain/, where other features can use it too.
export { RecipientsError, maxListBytes } from '../chain/recipients/error.ts'
export type { ListOptions } from '../chain/recipients/options.ts'
export { parseRecipients, type Recipient } from '../chain/recipients/parse.ts'
