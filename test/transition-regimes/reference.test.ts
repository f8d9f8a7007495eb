import { referenceSuite } from "../support/reference.ts";

referenceSuite("transition-regimes");
