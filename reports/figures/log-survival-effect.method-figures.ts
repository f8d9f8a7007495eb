export { traceFigures as default } from "./trace.ts";
