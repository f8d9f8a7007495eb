library(survival)

generate <- function(n = 300) {
  a1 <- sample(c(-1, 1), n, replace = TRUE)
  response <- rbinom(n, 1, 0.4)
  a2 <- ifelse(response == 1, NA, sample(c(-1, 1), n, replace = TRUE))
  time <- rexp(n, ifelse(a1 == 1, 0.71, 1.19))
  response[time < 0.25] <- NA
  a2[time < 0.25] <- NA
  data.frame(a1, response, a2, time = pmin(time, 1), status = as.numeric(time < 1))
}

fit <- function(data) {
  kept <- data[is.na(data$a2) | data$a2 == data$a1, ]
  model <- coxph(Surv(time, status) ~ I(a1 == 1), kept, weights = ifelse(is.na(a2), 2, 4), ties = "breslow", robust = TRUE)
  unname(coef(model))
}
