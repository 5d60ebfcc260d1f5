/** What the front end refuses rather than crash or hang on. */
export const LIMITS = {
  fileBytes: 2 ** 20,
  includeDepth: 32,
  includes: 1000,
  /** Tokens that are read or that macros produce, over the whole driver. */
  tokens: 500_000,
  /** Brackets, macro calls in arguments, and operators in `#if`. */
  nesting: 200,
  /** Levels of the syntax tree; each `else if` takes two. */
  treeDepth: 600,
  /** Expressions compiled, beyond a first allowance. A value in an initialiser is compiled twice, and again at each level. */
  expressionsPerToken: 4,
  macroParameters: 256,
  /** Of one function. Its registers, summed over the instructions where each is live, may be ten times this. */
  instructions: 100_000,
  /** Whatever else makes a source slow to compile. */
  seconds: 30,
  callDepth: 100,
  /** Instructions between one access to memory or the kernel and the next. */
  localSteps: 2_000_000,
  /** Bytes of a string, and of a struct that is copied as a value. */
  valueBytes: 16_384,
  initialisers: 8192,
} as const;
