import { referenceSuite } from "../support/reference.ts";

referenceSuite("win-statistics");
