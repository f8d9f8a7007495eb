source("dwols.R")

adjusted <- function(data, sd) {
  zeta <- rnorm(4, c(-0.264, 0.217, -0.357, 0.528), sd)
  data$y <- data$y - rnorm(1, 2, sd) * (zeta[1] + zeta[2] * data$x11 + zeta[3] * data$x12 + zeta[4] * data$a1)
  dwols(data)
}

# The draws are random, so the figure that is compared is the fit at the priors' means.
fit <- function(data) {
  replicate(100, adjusted(data[sample(nrow(data), replace = TRUE), ], sqrt(0.1)))
  adjusted(data, 0)
}
