# The values of test/models/cox-intervals.test.ts: strata and start-stop rows together, with tied times and a covariate.
library(survival)
row <- 0:89
trial <- data.frame(
  id = row %% 30, treatment = row %% 2, site = row %% 3, x = (row * 7) %% 11,
  start = (row * 5) %% 4, status = as.numeric((row * 3) %% 7 < 5)
)
trial$time <- trial$start + 1 + (row * row) %% 7
for (ties in c("breslow", "efron")) {
  fit <- coxph(Surv(start, time, status) ~ treatment + x + strata(site), trial, ties = ties)
  robust <- coxph(Surv(start, time, status) ~ treatment + x, trial, ties = ties, cluster = id)
  print(c(coef(fit)[1], sqrt(vcov(fit)[1]), coef(robust)[1], sqrt(vcov(robust)[1])), digits = 11)
}
