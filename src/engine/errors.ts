/** A place in the user's source. */
export type Site = { readonly file: string; readonly line: number; readonly column?: number };

export const formatSite = ({ file, line, column }: Site): string =>
  column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;

/** A scenario may have been made by another copy of this package, whose errors are not ours. */
export const isNamed =
  (name: string) =>
  (error: unknown): boolean =>
    error instanceof Error && error.name === name;

/** The user's program or options cannot be used. The command line prints it and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  static override [Symbol.hasInstance] = isNamed('InputError');

  constructor(
    readonly reason: string,
    readonly site?: Site,
  ) {
    super(site ? `${formatSite(site)}: ${reason}` : reason);
  }
}
