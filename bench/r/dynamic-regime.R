generate <- function(n = 300) {
  coin <- function(p = 0.5) 2 * rbinom(n, 1, p) - 1
  o1 <- coin()
  a1 <- coin()
  o2 <- coin(plogis(0.1 * o1 + 0.1 * a1))
  a2 <- coin()
  data.frame(o1, a1, o2, a2, y = -0.5 * a1 + a2 * (0.25 + 0.5 * o2 + 0.5 * a1) + rnorm(n))
}

# The estimate alone: ours also gives its sandwich variance and the regime's true value.
fit <- function(data) {
  b <- coef(lm(y ~ o1 * a1 + a2 + a2:o2 + a2:a1, data))
  data$best <- with(data, b[["(Intercept)"]] + b[["o1"]] * o1 + b[["a1"]] * a1 + b[["o1:a1"]] * o1 * a1 +
    abs(b[["a2"]] + b[["a2:o2"]] * o2 + b[["a1:a2"]] * a1))
  coef(lm(best ~ o1 * a1, data))[["a1"]]
}
