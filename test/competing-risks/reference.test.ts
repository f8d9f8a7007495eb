import { referenceSuite } from "../support/reference.ts";

referenceSuite("competing-risks");
