import { referenceSuite } from "../support/reference.ts";

referenceSuite("cluster-smart");
