import { referenceSuite } from "../support/reference.ts";

referenceSuite("treatment-length");
