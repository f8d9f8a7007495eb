library(survival)
source("noncompliance-trial.R")

fit <- function(data) {
  curves <- survfit(Surv(time, status) ~ assigned, data, stype = 2)
  unname(diff(summary(curves, rmean = 1)$table[, "rmean"]) / diff(tapply(data$treatment, data$assigned, mean)))
}
