import type { Calculation, Simulation } from "../src/study/results.ts";
import { TrialwrightCalculator } from "./calculator.ts";

export { TrialwrightCalculator };

declare global {
  interface HTMLElementTagNameMap {
    "trialwright-calculator": TrialwrightCalculator;
  }
  interface GlobalEventHandlersEventMap {
    "trialwright-result": CustomEvent<Calculation>;
    "trialwright-simulation": CustomEvent<Simulation>;
  }
}

// A page may load the script twice, and a server may import it with no DOM.
if (globalThis.customElements && !customElements.get("trialwright-calculator")) {
  customElements.define("trialwright-calculator", TrialwrightCalculator);
}
