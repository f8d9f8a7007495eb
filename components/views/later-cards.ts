export { calculatingView } from "./calculating.ts";
export { checkView } from "./check.ts";
export { protocolView, tablesView } from "./protocol.ts";
export { laterStyles } from "../styles/later.ts";
