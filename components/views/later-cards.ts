export { checkView } from "./check.ts";
export { protocolView } from "./protocol.ts";
export { laterStyles } from "../styles/later.ts";
