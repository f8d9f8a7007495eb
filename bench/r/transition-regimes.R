library(survival)
source("transition-trial.R")

generate <- function() draw(TRUE, 0.0006)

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
