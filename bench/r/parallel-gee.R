library(geepack)
source("parallel-trial.R")

generate <- function() {
  mean <- ifelse(seq_len(clusters) > clusters / 2, 0.45, 0.3)
  risk <- rbeta(clusters, 19 * mean, 19 * (1 - mean))
  data.frame(cluster, treatment, y = rbinom(length(cluster), 1, risk[cluster]))
}

fit <- function(data) {
  coef(geeglm(y ~ treatment, binomial, data, id = cluster, corstr = "exchangeable"))[["treatment"]]
}
