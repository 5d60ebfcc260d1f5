/** A C header is imported as its text. The build, vitest and the benchmarks each have a loader. */
declare module '*.h' {
  const text: string;
  export default text;
}
