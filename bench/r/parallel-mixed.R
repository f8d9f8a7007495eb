library(lme4)
source("parallel-trial.R")

generate <- function() {
  y <- 0.3 * treatment + rnorm(clusters, sd = sqrt(0.05))[cluster] + rnorm(length(cluster), sd = sqrt(0.95))
  data.frame(cluster, treatment, y)
}

fit <- function(data) fixef(lmer(y ~ treatment + (1 | cluster), data))[["treatment"]]
