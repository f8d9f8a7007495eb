# Rscript harness.R CASE.R estimate < trial.csv   prints the case's estimate for that trial
# Rscript harness.R CASE.R time                   prints the milliseconds for one generate-and-fit replicate
arguments <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(source(arguments[1], chdir = TRUE))
quietly <- function(data) suppressMessages(suppressWarnings(fit(data)))

batch <- function() {
  start <- proc.time()[["elapsed"]]
  calls <- 0
  while (proc.time()[["elapsed"]] - start < 0.4) {
    quietly(generate())
    calls <- calls + 1
  }
  1000 * (proc.time()[["elapsed"]] - start) / calls
}

set.seed(1)
figure <- if (arguments[2] == "estimate") quietly(read.csv(file("stdin"))) else median(replicate(6, batch())[-1])
cat(sprintf("%.17g", figure))
