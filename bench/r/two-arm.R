generate <- function(treatment = rep(0:1, each = 64)) data.frame(treatment, y = rnorm(128, 0.5 * treatment))

fit <- function(data) diff(t.test(y ~ treatment, data, var.equal = TRUE)$estimate)[[1]]
