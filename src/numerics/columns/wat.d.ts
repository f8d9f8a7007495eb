/** WebAssembly text, assembled by scripts/vite/assemble.js. */
declare module "*.wat" {
  const binary: Uint8Array<ArrayBuffer>;
  export default binary;
}
