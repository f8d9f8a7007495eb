import { readFileSync, writeFileSync } from "node:fs";
import { manualPages, withKeyTables } from "./key-tables.ts";

for (const path of manualPages()) writeFileSync(path, withKeyTables(readFileSync(path, "utf8")));
