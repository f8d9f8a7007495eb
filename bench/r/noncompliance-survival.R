library(survival)
source("noncompliance-trial.R")

fit <- function(data) {
  cells <- summary(survfit(Surv(time, status) ~ assigned + treatment, data), times = 1, extend = TRUE)$surv
  treated <- tapply(data$treatment, data$assigned, mean)
  unname(diff(cells[c(1, 3)] * (1 - treated) + cells[c(2, 4)] * treated) / diff(treated))
}
