// The element in React's JSX: import type {} from "trialwright/jsx".
import type { DetailedHTMLProps, HTMLAttributes } from "react";

/** Text only, since React leaves objects and lists out of the HTML that it renders on a server. */
interface CalculatorAttributes {
  design?: string;
  /** JSON, as from `JSON.stringify({ icc: 0.05 })`. */
  study?: string;
  /** Keys, with spaces between them. */
  locked?: string;
  inputs?: string;
  figures?: string;
  tabs?: string;
  /** JSON. */
  sliders?: string;
  /** JSON. */
  labels?: string;
  site?: string;
  theme?: "light" | "dark" | "auto";
}

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "trialwright-calculator": DetailedHTMLProps<HTMLAttributes<HTMLElement>, HTMLElement> & CalculatorAttributes;
    }
  }
}
