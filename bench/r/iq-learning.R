generate <- function(n = 250) {
  coin <- function() 2 * rbinom(n, 1, 0.5) - 1
  x11 <- rnorm(n, 1)
  x12 <- rnorm(n, 1 + 0.5 * (x11 - 1), sqrt(0.75))
  a1 <- coin()
  spread <- ifelse(a1 == 1, 1, exp(0.5 * (1 + 0.5 * x11)))
  x21 <- rnorm(n, ifelse(a1 == 1, -0.1 * (x11 + x12), 0.5 * x11 - 0.1 * x12), spread)
  x22 <- rnorm(n, ifelse(a1 == 1, 0.1 * (x11 + x12), -0.1 * x11 + 0.5 * x12), spread)
  a2 <- coin()
  y <- 0.25 - x21 + 0.5 * x22 + a2 * (1 - 0.5 * x21 - 0.25 * x22) + rnorm(n)
  data.frame(x11, x12, a1, x21, x22, a2, y)
}

# The estimated value of the regime that is best for the mean.
fit <- function(data) {
  b <- coef(lm(y ~ (x21 + x22) * a2, data))
  data$level <- b[[1]] + b[[2]] * data$x21 + b[[3]] * data$x22
  data$effect <- b[[4]] + b[[5]] * data$x21 + b[[6]] * data$x22
  level <- lm(level ~ (x11 + x12) * a1, data)
  effect <- lm(effect ~ (x11 + x12) * a1, data)
  data$square <- log(resid(effect)^2)
  spread <- lm(square ~ (x11 + x12) * a1, data)
  scale <- sd(resid(effect) / exp(fitted(spread) / 2))
  q <- function(arm) {
    data$a1 <- arm
    centre <- predict(effect, data)
    sd <- scale * exp(predict(spread, data) / 2)
    predict(level, data) + centre * (1 - 2 * pnorm(-centre / sd)) + 2 * sd * dnorm(centre / sd)
  }
  mean(pmax(q(1), q(-1)))
}
