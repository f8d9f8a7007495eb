import { referenceSuite } from "../support/reference.ts";

referenceSuite("smart");
referenceSuite("smart-extensions");
