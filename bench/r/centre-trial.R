generate <- function() {
  cluster <- rep(1:20, each = 30)
  treatment <- rbinom(600, 1, 0.5)
  first <- 0.3 * 1.5^treatment * exp(rnorm(20, 0, 0.5))[cluster]
  both <- first + 0.15 * exp(rnorm(20, 0, 0.5))[cluster]
  time <- pmin(2, rexp(600, both))
  data.frame(cluster, treatment, x = rnorm(600), time, status = (time < 2) * (2 - (runif(600) < first / both)))
}
