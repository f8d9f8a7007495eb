import { referenceSuite } from "../support/reference.ts";

referenceSuite("causal-compliers");
