library(survival)

generate <- function(n = 600) {
  treatment <- rbinom(n, 1, 0.5)
  baseline <- rnorm(n)
  death <- rexp(n, 0.343 * 0.7^baseline * 0.8^treatment)
  time <- pmin(death, rexp(n, -log(0.9)), 1)
  y <- ifelse(time == 1 & runif(n) > 0.1, 50 + 5 * treatment + 12 * baseline + rnorm(n, 0, 16), NA)
  data.frame(treatment, baseline, time, status = as.numeric(time == death), y)
}

# Each participant's value for the share alive and well in one arm.
values <- function(data, arm) {
  own <- data$treatment == arm
  rows <- data[own, ]
  alive <- rows$time == 1
  death <- coxph(Surv(time, status) ~ baseline, rows, model = TRUE)
  base <- basehaz(death, centered = FALSE)
  hazard <- stepfun(base$time, c(0, base$hazard))
  risk <- exp(coef(death) * data$baseline)
  loss <- survfit(Surv(time, status == 0 & time < 1) ~ 1, rows)
  times <- loss$time[loss$n.event > 0]
  lost <- c(0, loss$cumhaz[loss$n.event > 0])
  well <- predict(glm(y > 50 ~ baseline, binomial, rows), data, type = "response")
  scored <- predict(glm(!is.na(y) ~ baseline, binomial, rows[alive, ]), rows, type = "response")

  martingale <- outer(rows$time, times, "==") - sweep(outer(rows$time, times, ">="), 2, diff(lost), "*")
  correction <- (exp(-outer(risk[own], hazard(1) - hazard(times))) * martingale) %*% exp(head(lost, -1))
  residual <- ifelse(is.na(rows$y), 0, ((rows$y > 50) - well[own]) / scored)
  value <- well * exp(-hazard(1) * risk)
  observed <- alive * (well[own] + residual) * exp(max(lost)) + well[own] * correction
  value[own] <- value[own] + (observed - value[own]) / mean(own)
  value
}

fit <- function(data) mean(values(data, 1) - values(data, 0))
