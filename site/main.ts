import "../components/index.ts";

const design = new URLSearchParams(location.search).get("design");
if (design) document.querySelector("trialwright-calculator")?.setAttribute("design", design);
