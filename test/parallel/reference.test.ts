import { referenceSuite } from "../support/reference.ts";

referenceSuite("parallel");
referenceSuite("edge-cases");
referenceSuite("sequential");
