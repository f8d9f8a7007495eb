generate <- function(n = 848) {
  assigned <- rbinom(n, 1, 0.5)
  place <- runif(n)
  treatment <- ifelse(place < 0.7, assigned, as.numeric(place > 0.9))
  death <- rexp(n, -log(0.6) * 0.6^treatment)
  time <- pmin(death, rexp(n, -log(0.85)), 1)
  data.frame(assigned, treatment, time, status = as.numeric(time == death))
}
