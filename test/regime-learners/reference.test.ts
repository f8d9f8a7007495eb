import { referenceSuite } from "../support/reference.ts";

referenceSuite("regime-learners");
