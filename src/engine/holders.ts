/** The threads that a machine's waiters wait for. It names them in fields called `holders` or `thread`. */
export function holdersIn(context: unknown): string[] {
  if (typeof context !== 'object' || context === null) return [];
  return Object.entries(context).flatMap(([field, value]) =>
    field === 'holders' || field === 'thread'
      ? ([value ?? []].flat() as string[])
      : holdersIn(value),
  );
}
