# Rscript harness.R CASE.R estimate < trial.csv   prints the case's estimate for that trial
# Rscript harness.R CASE.R time                   for each line of input, prints the milliseconds of one generate-and-fit replicate
# A case with its own simulator defines simulate() and trials instead, and its "estimate" is the power.
arguments <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(source(arguments[1], chdir = TRUE))
quietly <- function(data) suppressMessages(suppressWarnings(fit(data)))

batch <- function() {
  start <- proc.time()[["elapsed"]]
  if (exists("trials")) {
    simulate()
    return(1000 * (proc.time()[["elapsed"]] - start) / trials)
  }
  calls <- 0
  while (proc.time()[["elapsed"]] - start < 0.1) {
    quietly(generate())
    calls <- calls + 1
  }
  1000 * (proc.time()[["elapsed"]] - start) / calls
}

set.seed(1)
say <- function(figure) {
  cat(sprintf("%.17g\n", figure))
  flush(stdout())
}
input <- file("stdin", "r")
estimate <- function() if (exists("trials")) simulate() else quietly(read.csv(input))
if (arguments[2] == "estimate") say(estimate()) else while (length(readLines(input, 1))) say(batch())
