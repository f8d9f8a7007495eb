# The win probability of an ordered outcome, lower being better, with its rank-sum test.
control <- c(0.1, 0.2, 0.3, 0.25, 0.15)
treated <- diff(c(0, plogis(qlogis(cumsum(control)[-5]) + log(1.5)), 1))

generate <- function() {
  y <- c(sample(5, 250, TRUE, control), sample(5, 250, TRUE, treated))
  data.frame(treatment = rep(0:1, each = 250), y = y)
}

fit <- function(data) {
  arms <- split(data$y, data$treatment)
  unname(wilcox.test(arms[["0"]], arms[["1"]], exact = FALSE)$statistic) / prod(lengths(arms))
}
