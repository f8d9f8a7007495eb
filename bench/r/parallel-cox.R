library(survival)
source("parallel-trial.R")

generate <- function(alpha = 2 * 0.05 / 0.95) {
  frailty <- rgamma(clusters, 1 / alpha)[cluster]
  time <- log1p(rexp(length(cluster)) / frailty) / (alpha * 0.7^treatment)
  data.frame(cluster, treatment, time = pmin(time, 1), status = as.numeric(time <= 1))
}

fit <- function(data) {
  coef(coxph(Surv(time, status) ~ treatment, data, cluster = cluster, ties = "breslow"))[["treatment"]]
}
