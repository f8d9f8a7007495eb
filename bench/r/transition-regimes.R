library(survival)

generate <- function(n = 200) {
  x <- rnorm(n, 100, 10)
  frontline <- rbinom(n, 1, 0.5)
  resistance <- rlnorm(n, 2 + 0.02 * x, 0.3)
  time1 <- pmin(resistance, rlnorm(n, 1.5 + 0.03 * x - 0.8 * frontline, 0.3))
  resists <- time1 == resistance
  salvage <- rbinom(n, 1, ifelse(resists, ifelse(x < 100, 0.8, 0.2), ifelse(x < 100, 0.2, 0.85)))
  time2 <- rlnorm(n, ifelse(resists, -0.5 + 0.03 * x + 0.2 * frontline + 0.5 * log(time1) + 0.3 * salvage,
    1 + 0.05 * x + frontline - 0.6 * log(time1)), 0.3)
  time3 <- rlnorm(n, 0.8 + 0.04 * x + 1.5 * frontline - log(time1) + 0.5 * log(time2) + 0.5 * salvage, 0.3)
  life <- time1 + time2 + ifelse(resists, 0, time3)
  end <- rexp(n, 0.0006)
  salvage[end < time1 + ifelse(resists, 0, time2)] <- NA
  data.frame(x, frontline, time1, state1 = 2 - resists, time2, salvage, time = pmin(life, end), status = as.numeric(life < end))
}

fit <- function(data) {
  followed <- survfit(Surv(time, 1 - status) ~ 1, data, timefix = FALSE)
  weight <- data$status / c(1, followed$surv)[findInterval(data$time, followed$time, left.open = TRUE) + 1]
  models <- list(salvage ~ x + frontline + log(time1), salvage ~ x + frontline + log(time1) + log(time2))
  for (state in 1:2) {
    rows <- data$state1 == state & !is.na(data$salvage)
    weight[rows] <- weight[rows] * (data$salvage[rows] == 0) / (1 - fitted(glm(models[[state]], binomial, data[rows, ])))
  }
  weighted.mean(data$time, weight * data$frontline) - weighted.mean(data$time, weight * (1 - data$frontline))
}
