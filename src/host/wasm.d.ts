/** The build for browsers imports WebAssembly as its bytes. */
declare module '*.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}
