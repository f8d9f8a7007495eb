library(survival)

generate <- function(n = 848) {
  assigned <- rbinom(n, 1, 0.5)
  place <- runif(n)
  treatment <- ifelse(place < 0.7, assigned, as.numeric(place > 0.9))
  death <- rexp(n, -log(0.6) * 0.6^treatment)
  time <- pmin(death, rexp(n, -log(0.85)), 1)
  data.frame(assigned, treatment, time, status = as.numeric(time == death))
}

fit <- function(data) {
  cells <- summary(survfit(Surv(time, status) ~ assigned + treatment, data), times = 1, extend = TRUE)$surv
  treated <- tapply(data$treatment, data$assigned, mean)
  unname(diff(cells[c(1, 3)] * (1 - treated) + cells[c(2, 4)] * treated) / diff(treated))
}
