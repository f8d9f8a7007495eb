# Dharmarajan's mixture for a clustered two-arm trial, with 100 refits. No package has it, so this is on whole matrices,
# with the patients of each arm pooled.
generate <- function(clusters = 100) {
  cluster <- rep(1:clusters, sample(2:10, clusters, TRUE))
  n <- length(cluster)
  treatment <- rbinom(n, 1, 0.5)
  cause <- 2 - (0.5 - 0.5 * treatment + rnorm(clusters, 0, 0.7)[cluster] + rnorm(n) > 0)
  frailties <- rnorm(clusters, 0, 0.5) %o% c(1, -1) + rnorm(2 * clusters, 0, 0.5)
  a <- 1 + c(0.8, 0.5)[cause] * treatment + frailties[cbind(cluster, cause)]
  event <- sqrt(a^2 + 2 * rexp(n)) - a
  time <- pmin(event, runif(n, ifelse(treatment == 1, 1, 0.25), 2))
  data.frame(cluster, treatment, time, status = cause * (time == event))
}

both_below <- function(x, y, correlation) {
  density <- function(angle) exp(-(x^2 + y^2 - 2 * x * y * sin(angle)) / (2 * cos(angle)^2))
  pnorm(x) * pnorm(y) + integrate(density, 0, asin(correlation))$value / (2 * pi)
}

# The correlation of the probit's errors within a cluster, from the pairs of each kind.
cause_correlation <- function(data, weight, inverse, predictors) {
  own <- inverse * cbind(data$treatment == 0, data$treatment == 1, data$status == 1)
  sums <- rowsum(own * sqrt(weight), data$cluster)
  pairs <- crossprod(sums) - crossprod(own * sqrt(weight))
  excess <- function(correlation) {
    chances <- mapply(both_below, predictors[c(1, 1, 2)], predictors[c(1, 2, 2)], correlation)
    sum(c(pairs[1, 1], 2 * pairs[1, 2], pairs[2, 2]) * chances) - pairs[3, 3]
  }
  if (excess(0) >= 0) 0 else uniroot(excess, c(0, 0.99), tol = 1e-8)$root
}

# Rows are in order of time, with no ties.
refit <- function(data, grid, by_grid, weight, model, tolerance) {
  arm <- data$treatment + 1
  censored <- data$status == 0
  inverse <- numeric(nrow(data))
  for (rows in split(seq_along(arm), arm)) {
    inverse[rows] <- (!censored[rows]) / cumprod(1 - censored[rows] * weight[rows] / rev(cumsum(rev(weight[rows]))) + 1e-15)
  }
  totals <- drop(rowsum(weight, arm))
  observed <- lapply(1:2, function(cause) rowsum(by_grid * (weight * inverse * (data$status == cause)), arm))
  until <- pmin(data$time[censored], max(grid))
  x <- cbind(1, 0:1)
  capped <- function(step) pmax(-1, pmin(1, step))
  for (round in 1:1000) {
    before <- unlist(model)
    chance <- pnorm(drop(x %*% model$probit))
    for (cause in 1:2) {
      share <- if (cause == 1) chance else 1 - chance
      left <- share * exp(-rbind(model$baselines[, cause], model$baselines[, cause] + model$slopes[cause] * grid))
      residual <- left * (observed[[cause]] - totals * (share - left))
      square <- totals * left^2
      diagonal <- colSums(square)
      pull <- colSums(residual)
      cross <- square[2, ] * grid
      step <- sum(residual[2, ] * grid - cross * pull / diagonal) / sum(cross * grid - cross^2 / diagonal)
      model$slopes[cause] <- model$slopes[cause] + capped(step)
      model$baselines[, cause] <- pmin(15, model$baselines[, cause] + capped((pull - step * cross) / diagonal))
    }
    gap <- approx(c(0, grid), c(0, model$baselines %*% c(1, -1)), until, ties = "ordered")$y
    own <- chance[arm[censored]]
    first <- as.numeric(data$status == 1)
    first[censored] <- own / (own + (1 - own) * exp(gap - diff(model$slopes) * data$treatment[censored] * until))
    information <- crossprod(x, totals * dnorm(drop(x %*% model$probit)) * x)
    model$probit <- model$probit + capped(solve(information, crossprod(x, rowsum(weight * first, arm) - totals * chance)))
    if (max(abs(unlist(model) - before)[1:4]) < tolerance) break
  }
  correlation <- cause_correlation(data, weight, inverse, drop(x %*% model$probit))
  list(model = model, effect = model$probit[2] / sqrt(1 - correlation))
}

fit <- function(data) {
  data <- data[order(data$time), ]
  grid <- quantile(data$time[data$status > 0], 1:20 / 21, names = FALSE)
  by_grid <- outer(data$time, grid, "<=")
  start <- list(probit = c(0, 0), slopes = c(0, 0), baselines = matrix(-log(1 - 0.8 * 1:20 / 21), 20, 2))
  whole <- refit(data, grid, by_grid, rep(1, nrow(data)), start, 1e-5)
  draws <- replicate(100, refit(data, grid, by_grid, rexp(max(data$cluster))[data$cluster], whole$model, 1e-3)$effect)
  structure(whole$effect, se = sd(draws))
}
