# A Cox model with normal centre effects for each of two causes.
library(survival)
source("centre-trial.R")

fit <- function(data) {
  fits <- lapply(1:2, function(cause) {
    coxph(Surv(time, status == cause) ~ treatment + x + frailty(cluster, distribution = "gaussian"), data)
  })
  unname(coef(fits[[1]])[1])
}
