import { referenceSuite } from "../support/reference.ts";

referenceSuite("stepped-wedge");
referenceSuite("wedge-extensions");
