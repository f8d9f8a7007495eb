export { isAmbiguous, readNumber, readNumbers } from "../../src/study/number-text.ts";
