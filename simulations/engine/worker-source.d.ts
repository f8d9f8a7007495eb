/** `worker.ts`, bundled into one script by scripts/vite/worker-source.js. */
declare module "virtual:worker-source" {
  const source: string;
  export default source;
}
