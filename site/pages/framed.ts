// The calculator alone, for another site's iframe. Its attributes follow the #, and it stores nothing.
import { TrialwrightCalculator } from "../../components/index.ts";

export function showFramed(main: HTMLElement): void {
  const calculator = document.createElement("trialwright-calculator");
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) {
    if (TrialwrightCalculator.observedAttributes.includes(name)) calculator.setAttribute(name, value);
    else if (/^#[\da-f]{6}$/i.test(value)) calculator.style.setProperty(`--trialwright-${name}`, value);
  }
  document.documentElement.classList.add("framed");
  addEventListener("hashchange", () => location.reload());
  main.append(calculator);
}
