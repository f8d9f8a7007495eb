import { InputError } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Picture } from "./svg-file.ts";

/** About 300 dots to the inch, as journals ask. */
const zoom = 3;

async function byCanvas({ svg, width, height }: Picture): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(zoom * width, zoom * height);
  const context = ensured(canvas.getContext("2d") ?? undefined);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode().catch(() => {
    throw new InputError({
      message:
        'This page does not allow pictures to be drawn: its Content-Security-Policy lacks "img-src data:". Save as HTML or SVG instead.',
    });
  });
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

function byResvg({ svg }: Picture): Uint8Array {
  // Required by hand, so that a browser's bundler does not follow it into a native module.
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  let resvg: typeof import("@resvg/resvg-js");
  let fontFiles: string[];
  try {
    resvg = require("@resvg/resvg-js") as typeof import("@resvg/resvg-js");
    fontFiles = ["400Regular", "700Bold"].map((face) =>
      require.resolve(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`),
    );
  } catch {
    throw new Error(
      "PNG, Word and Quarto files need the optional packages @resvg/resvg-js and @expo-google-fonts/arimo. Install them, or save as SVG, HTML or LaTeX.",
    );
  }
  // Our own font has Arial's widths, and is there on a machine that has none. The system's are for other scripts.
  const font = { fontFiles, defaultFontFamily: "Arimo", loadSystemFonts: /[^\0-\u052f\u2000-\u22ff]/.test(svg) };
  return new resvg.Resvg(svg, { fitTo: { mode: "zoom", value: zoom }, font }).render().asPng();
}

export const pngOf = async (picture: Picture): Promise<Uint8Array> =>
  globalThis.process?.versions?.node ? byResvg(picture) : byCanvas(picture);

export async function pngAddress(picture: Picture): Promise<string> {
  const bytes = Array.from(await pngOf(picture), (byte) => String.fromCharCode(byte));
  return `data:image/png;base64,${btoa(bytes.join(""))}`;
}
