library(lme4)

generate <- function(clusters = 24, periods = 5, size = 50) {
  cluster <- rep(seq_len(clusters), each = periods * size)
  period <- rep(rep(seq_len(periods), each = size), clusters)
  treatment <- as.numeric(period > ceiling(cluster * (periods - 1) / clusters))
  level <- rnorm(clusters, sd = 0.2)[cluster] + rep(rnorm(clusters * periods, sd = 0.1), each = size)
  data.frame(cluster, period, treatment, y = 0.2 * treatment + level + rnorm(length(cluster), sd = sqrt(0.95)))
}

fit <- function(data) {
  fixef(lmer(y ~ treatment + factor(period) + (1 | cluster) + (1 | cluster:period), data = data))[["treatment"]]
}
