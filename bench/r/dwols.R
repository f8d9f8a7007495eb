generate <- function(n = 1000) {
  u <- rnorm(n)
  x11 <- u + rnorm(n)
  x12 <- -u + rnorm(n)
  a1 <- rbinom(n, 1, plogis(x11 + x12 + 2 * u))
  data.frame(x11, x12, a1, y = 1 + x11 + x12 + 2 * u + a1 * (-1 + 0.5 * (x11 + x12)) + rnorm(n))
}

dwols <- function(data) {
  data$weight <- abs(data$a1 - fitted(glm(a1 ~ x11 + x12, binomial, data)))
  coef(lm(y ~ (x11 + x12) * a1, data, weights = weight))[["a1"]]
}

fit <- dwols
