import { referenceSuite } from "../support/reference.ts";

referenceSuite("cluster-structures");
referenceSuite("arms-and-outcomes");
