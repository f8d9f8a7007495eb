library(lme4)

# One row for each cluster-period, which is the quickest way to give glmer the trial.
generate <- function(clusters = 16, periods = 5, size = 50) {
  cluster <- rep(seq_len(clusters), each = periods)
  period <- rep(seq_len(periods), clusters)
  treatment <- as.numeric(period > ceiling(cluster * (periods - 1) / clusters))
  level <- 0.45 * (sqrt(0.8) * rnorm(clusters)[cluster] + sqrt(0.2) * rnorm(clusters * periods))
  risk <- plogis(qlogis(0.3) + (qlogis(0.22) - qlogis(0.3)) * treatment + level)
  data.frame(cluster, period, treatment, y = rbinom(length(risk), size, risk), n = size)
}

fit <- function(data) {
  if (!"n" %in% names(data)) data <- aggregate(cbind(y, n) ~ cluster + period + treatment, transform(data, n = 1), sum)
  model <- glmer(cbind(y, n - y) ~ treatment + factor(period) + (1 | cluster) + (1 | cluster:period), data, binomial)
  fixef(model)[["treatment"]]
}
