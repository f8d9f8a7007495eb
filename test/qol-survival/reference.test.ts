import { referenceSuite } from "../support/reference.ts";

referenceSuite("qol-survival");
