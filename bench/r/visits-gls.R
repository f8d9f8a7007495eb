library(nlme)

people <- 96
times <- c(0, 4, 8, 12)
root <- chol(36 * 0.7^abs(outer(1:4, 1:4, "-")))

generate <- function() {
  treatment <- rep(0:1, each = people / 2)
  y <- matrix(rnorm(4 * people), people) %*% root + outer(4 * treatment, times / 12)
  seen <- outer(runif(people), 0.7^(times / 12), "<")
  data.frame(id = row(y)[seen], treatment = treatment[row(y)[seen]], time = times[col(y)[seen]], y = y[seen])
}

fit <- function(data) {
  first <- data[data$time == 0, ]
  later <- data[data$time > 0, ]
  later$baseline <- first$y[match(later$id, first$id)]
  later$visit <- factor(later$time)
  later$place <- as.integer(later$visit)
  later <- later[order(later$id, later$place), ]
  model <- gls(y ~ 0 + visit + visit:treatment + visit:baseline, later,
    correlation = corSymm(form = ~ place | id), weights = varIdent(form = ~ 1 | visit)
  )
  coef(model)[["visit12:treatment"]]
}
