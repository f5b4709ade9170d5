/** A subcommand of `hustings`. Its file imports what is heavy inside `run`, so that `--help` answers at once. */
export interface Command {
  /** Absent for the command that runs when none is named. */
  name?: string
  /** What follows `hustings` in the usage. */
  synopsis: string
  help: string
  /** Takes the arguments after the name. An error that it throws is printed in one line, with exit code 1. */
  run(args: string[]): Promise<void>
}
