generate <- function(n = 300) {
  x <- matrix(rnorm(4 * n), n) %*% chol(0.5^abs(outer(1:4, 1:4, "-")))
  a1 <- sample(c(-1, 1), n, replace = TRUE)
  a2 <- sample(c(-1, 1), n, replace = TRUE)
  x20 <- -1 + x[, 1] + a1 * (4 + x[, 2]) + rnorm(n)
  x21 <- -0.4 - x[, 3] + a1 * (-4 + x[, 4]) + rnorm(n)
  y <- 0.5 + 0.5 * x[, 1] - a1 + x20 + a2 * (1 - 0.9 * x[, 3] + 0.5 * a1 + x21) + rnorm(n)
  data.frame(x10 = x[, 1], x11 = x[, 2], x12 = x[, 3], x13 = x[, 4], a1, x20, x21, a2, y)
}

# The value averaged over the rows, without the standard error or the scoring on 20,000 people that ours adds.
fit <- function(data) {
  at <- function(model, ...) predict(model, transform(data, ...))
  second <- lm(y ~ x10 + a1 + x20 + a2 + a2:x12 + a2:a1 + a2:x21, data)
  data$level <- at(second, a2 = 0)
  data$effect <- at(second, a2 = 1) - data$level
  ofLevel <- lm(level ~ x10 + a1 + a1:x11, data)
  ofEffect <- lm(effect ~ x12 + a1 + a1:x13, data)
  tau <- sqrt(mean(resid(ofEffect)^2))
  folded <- function(m) 2 * tau * dnorm(m / tau) + m * (2 * pnorm(m / tau) - 1)
  mean(pmax(at(ofLevel, a1 = 1) + folded(at(ofEffect, a1 = 1)), at(ofLevel, a1 = -1) + folded(at(ofEffect, a1 = -1))))
}
