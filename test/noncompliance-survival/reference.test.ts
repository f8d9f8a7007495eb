import { referenceSuite } from "../support/reference.ts";

referenceSuite("noncompliance-survival");
