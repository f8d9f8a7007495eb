import { referenceSuite } from "../support/reference.ts";

referenceSuite("truth");
