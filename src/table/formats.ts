// Files that we recognise but do not read, each with the way to export it.
/* eslint-disable no-control-regex -- The formats are binary. */
import { InputError } from "../study/errors.ts";

const fromR = (read: string): string => `in R, write.csv(${read}, "data.csv")`;

const labelled = (reader: string): string => fromR(`haven::as_factor(haven::${reader}(file))`);

/** By the file's first bytes, read as Latin-1. */
const formats: readonly (readonly [start: RegExp, name: string, remedy: string])[] = [
  [
    // Before release 13 the file starts with its format's number, its byte order and a 1.
    /^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/,
    "a Stata data set (.dta)",
    `Export it as CSV, which keeps its value labels: in Stata, export delimited using "data.csv"; or ${labelled("read_dta")}.`,
  ],
  [
    /^\$FL[23]|^.{40}ASCII SPSS PORT/s,
    "an SPSS data set (.sav or .por)",
    `Export it as CSV: in SPSS, File > Export > CSV Data, saving value labels; or ${labelled("read_spss")}.`,
  ],
  [
    /^HEADER RECORD\*{7}LIB/,
    "a SAS transport file (.xpt)",
    `Export it as CSV: in SAS, read it with the XPORT engine and run PROC EXPORT with DBMS=CSV; or ${fromR("haven::read_xpt(file)")}.`,
  ],
  [
    /^\0{12}\xc2\xea\x81\x60/,
    "a SAS data set (.sas7bdat)",
    `Export it as CSV: in SAS, run PROC EXPORT with DBMS=CSV; or ${fromR("haven::read_sas(file)")}.`,
  ],
  [
    /^(\x1f\x8b|RD[XA][23]\n|\xfd7zXZ)/,
    "compressed, or an R data file (.rds or .RData)",
    `Unpack it, or export it as CSV: ${fromR("data")}.`,
  ],
  [/^PAR1[^\w ,;\t]/, "a Parquet file", "Export it as CSV."],
  [/^PK.{28}mimetypeapplication\/vnd\.oasis/s, "an OpenDocument file (.ods)", "Save it as xlsx or CSV."],
  [/^\xd0\xcf/, "an old (.xls) or password-protected workbook", "Save it as xlsx or CSV."],
];

export function refuseOtherFormats(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 100));
  const [, name, remedy] = formats.find(([pattern]) => pattern.test(start)) ?? [];
  if (name) throw new InputError({ message: `The file is ${name}, which Trialwright does not read. ${remedy}` });
}
