import { readFileSync } from "node:fs";

/**
 * A Vite plugin that turns an imported file of WebAssembly text into its bytes.
 * @returns {import("vite").Plugin}
 */
export function assemble() {
  return {
    name: "trialwright-assemble",
    load: {
      filter: { id: /\.wat$/ },
      async handler(id) {
        const { default: loadWabt } = await import("wabt");
        const module = (await loadWabt()).parseWat(id, readFileSync(id), { simd: true });
        module.validate();
        return `export default new Uint8Array([${module.toBinary({}).buffer.join()}]);`;
      },
    },
  };
}
