source("transition-trial.R")

generate <- function() draw(FALSE, 0)

fit <- function(data) {
  regimes <- sapply(0:1, function(arm) {
    time <- data$time[data$frontline == arm & data$salvage == 0]
    c(mean = mean(time), variance = sum((time - mean(time))^2) / length(time)^2)
  })
  structure(diff(regimes["mean", ]), se = sqrt(sum(regimes["variance", ])))
}
