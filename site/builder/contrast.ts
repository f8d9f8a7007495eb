import type { Theme } from "../frame.ts";

function relativeLuminance(colour: string): number {
  const [red, green, blue] = [1, 3, 5].map(
    (at) => ((parseInt(colour.slice(at, at + 2), 16) / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** Whether text in the main colour falls below a contrast of 4.5 in a theme that the calculator may take. */
export function isFaint(accent: string | undefined, theme: Theme): boolean {
  if (!accent) return false;
  const light = relativeLuminance(accent) + 0.05;
  return (theme !== "dark" && 1.05 / light < 4.5) || (theme !== "light" && light / 0.064 < 4.5);
}
