// One LaTeX file that needs no other, since its charts are drawn in TikZ.
import { latexText } from "../drawing/latex-text.ts";
import { printable } from "../drawing/svg-file.ts";
import { tikzColours, tikzOf } from "../drawing/tikz.ts";
import { latexEquation, latexMath } from "../equations/notations.ts";
import { keyOf, referenceText } from "../references/citing.ts";
import { columnShares, piecesIn, type Block } from "./document.ts";

const preamble = String.raw`\documentclass[11pt,a4paper]{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
\else
  \usepackage{fontspec}
\fi
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,array,booktabs,longtable,caption,graphicx,parskip,tikz}
\captionsetup{font=small,labelfont=bf,labelsep=period,justification=raggedright,singlelinecheck=false,width=\textwidth}
\setlength{\LTcapwidth}{\textwidth}
\setlength{\emergencystretch}{3em}
${tikzColours}
% A heading goes to the next page unless a few lines fit below it.
\newcommand{\keeproom}{\par\penalty0\ifdim\dimexpr\pagegoal-\pagetotal\relax<9\baselineskip\newpage\fi}
% What the author has still to fill in.
\newcommand{\gap}[1]{\textcolor{twbad}{\textbf{#1}}}`;

const environment = (name: string, lines: readonly string[], argument = ""): string =>
  `\\begin{${name}}${argument}\n${lines.join("\n")}\n\\end{${name}}`;

function tableLatex({ grid, caption, isProse }: Block & { kind: "table" }): string {
  const columns = columnShares(grid).map(
    (share, at) =>
      `>{\\ragged${at === 0 || isProse ? "right" : "left"}\\arraybackslash}p{\\dimexpr${share.toFixed(3)}\\linewidth-2\\tabcolsep}`,
  );
  const row = (cells: readonly string[]): string =>
    `${cells.map((cell) => cell.split("\n").map(latexText).join("\\newline ")).join(" & ")} \\\\`;
  const lines = [
    `\\caption{${latexText(caption)}} \\\\`,
    "\\toprule",
    row(grid.header),
    "\\midrule",
    "\\endfirsthead",
    "\\toprule",
    row(grid.header),
    "\\midrule",
    "\\endhead",
    ...grid.rows.map(row),
    "\\bottomrule",
  ];
  return `{\\small\n${environment("longtable", lines, `{${columns.join("")}}`)}\n}`;
}

function blockLatex(block: Block): string {
  switch (block.kind) {
    case "title":
      return `\\section*{${latexText(block.text)}}`;
    case "heading":
      // The list of references brings its own.
      return block.text === "References" ? "" : `\\keeproom\\subsection*{${latexText(block.text)}}`;
    case "note":
      return `\\emph{${latexText(block.text)}}`;
    case "code": {
      // Not verbatim, which cannot break a long line and which a user's text could end.
      const lines = printable(block.text)
        .split("\n")
        .map((line) => `\\mbox{}${latexText(line).replace(/^ +/, "~~").replaceAll(",", ",\\allowbreak{}")}\\par`);
      return environment("flushleft", ["\\ttfamily\\footnotesize\\setlength{\\parskip}{0pt}", ...lines]);
    }
    case "paragraph":
      return piecesIn(block)
        .map(({ text, isGap }) => (isGap ? `\\gap{${latexText(text)}}` : latexText(text)))
        .join("");
    case "list":
      return environment(
        "itemize",
        block.items.map((item) => `\\item ${latexText(item)}`),
      );
    case "symbols":
      return environment("itemize", [
        "\\setlength{\\itemsep}{0pt}\\setlength{\\parskip}{0pt}",
        ...block.items.map(({ math, text }) => `\\item $${latexMath(math)}$, ${latexText(text)}`),
      ]);
    case "equation":
      return environment("equation*", [latexEquation(block.equation)]);
    case "references":
      return environment(
        "thebibliography",
        block.references.map((each) => `\\bibitem{${keyOf(each)}} ${latexText(referenceText(each))}`),
        "{99}",
      );
    case "figure":
      // It does not float, since floats and long tables overfill a page that they share.
      return environment(
        "minipage",
        ["\\centering", tikzOf(block.figure), `\\captionof{figure}{${latexText(block.caption)}}`],
        "{\\linewidth}",
      );
    case "table":
      return tableLatex(block);
  }
}

export const latexOf = (blocks: readonly Block[]): string =>
  `${preamble}\n\n${environment("document", ["", blocks.map(blockLatex).filter(Boolean).join("\n\n").replaceAll("\n\n\\begin{equation*}", "\n\\begin{equation*}"), ""])}\n`;
