/**
 * Why an archive's file was set aside. `damaged`: it does not decrypt or parse. `foreign`: it is another poll's.
 * `altered`: it parses, and does not match what was signed. Only `unreachable` may pass by itself.
 */
export type ArchiveProblem = 'unreachable' | 'too-large' | 'damaged' | 'foreign' | 'altered'

/** What came of one archive. An archive that has no file for the poll gets no report. */
export interface ArchiveReport {
  url: string
  /** Absent when the file was good. */
  problem?: ArchiveProblem
  /** A sentence that says where the fault is. */
  detail?: string
}

export class ArchiveError extends Error {
  override readonly name = 'ArchiveError'
  readonly problem: ArchiveProblem

  constructor(problem: ArchiveProblem, detail: string, options?: ErrorOptions) {
    super(detail, options)
    this.problem = problem
  }
}
