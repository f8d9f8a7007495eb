draw <- function(confounded, censoring, n = 200) {
  x <- rnorm(n, 100, 10)
  frontline <- rbinom(n, 1, 0.5)
  resistance <- rlnorm(n, 2 + 0.02 * x, 0.3)
  time1 <- pmin(resistance, rlnorm(n, 1.5 + 0.03 * x - 0.8 * frontline, 0.3))
  resists <- time1 == resistance
  salvage <- rbinom(n, 1, if (confounded) ifelse(resists, ifelse(x < 100, 0.8, 0.2), ifelse(x < 100, 0.2, 0.85)) else 0.5)
  time2 <- rlnorm(n, ifelse(resists, -0.5 + 0.03 * x + 0.2 * frontline + 0.5 * log(time1) + 0.3 * salvage,
    1 + 0.05 * x + frontline - 0.6 * log(time1)), 0.3)
  time3 <- rlnorm(n, 0.8 + 0.04 * x + 1.5 * frontline - log(time1) + 0.5 * log(time2) + 0.5 * salvage, 0.3)
  life <- time1 + time2 + ifelse(resists, 0, time3)
  end <- if (censoring > 0) rexp(n, censoring) else Inf
  salvage[end < time1 + ifelse(resists, 0, time2)] <- NA
  data.frame(x, frontline, time1, state1 = 2 - resists, time2, salvage, time = pmin(life, end), status = as.numeric(life < end))
}
