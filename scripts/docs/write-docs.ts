import { readFileSync, writeFileSync } from "node:fs";
import { withValidationTables } from "./validation-tables.ts";
import { manualPages, withKeyTables } from "./key-tables.ts";

for (const path of manualPages()) writeFileSync(path, withValidationTables(withKeyTables(readFileSync(path, "utf8"))));
