# The reference values of test/models/cox.test.ts: robust variances of a Cox model with heavily tied times.
library(survival)
i <- 0:89
people <- data.frame(
  cluster = i %% 15, arm = i %% 15 %% 2, x = (i * 7) %% 11 / 5,
  time = 1 + (i * i + 3 * i) %% 7 + 2 * (i %% 15 %% 2) * (i %% 3 == 0),
  status = as.numeric(i %% 4 != 1), weight = 1 + (i * 5) %% 3 / 2 + i %% 2
)
for (ties in c("breslow", "efron")) {
  weighted <- coxph(Surv(time, status) ~ arm + x, people, weights = weight, ties = ties, eps = 1e-11, robust = TRUE)
  clustered <- coxph(Surv(time, status) ~ arm + x, people, cluster = cluster, ties = ties, eps = 1e-11)
  cat(ties, "\n")
  print(list(weighted = sqrt(diag(vcov(weighted))), clustered = sqrt(diag(vcov(clustered)))), digits = 11)
}
