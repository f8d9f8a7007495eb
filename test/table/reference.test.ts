import { referenceSuite } from "../support/reference.ts";

referenceSuite("real-files");
