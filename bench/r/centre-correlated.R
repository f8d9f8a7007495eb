# Cox models for two causes with correlated centre effects. Debian has no coxme, so this is Newton's method for the
# effects and Fisher's scoring for their three variances, on whole matrices. Events must not be tied.
source("centre-trial.R")

# Rows run from the last time back.
cox <- function(x, event, coefficients) {
  risk <- exp(drop(x %*% coefficients))
  at_risk <- cumsum(risk)
  means <- (apply(x * risk, 2, cumsum) / at_risk)[event, ]
  hazard <- risk * rev(cumsum(rev(event / at_risk)))
  list(score = crossprod(x, event - hazard), information = crossprod(x * sqrt(hazard)) - crossprod(means))
}

fit <- function(data) {
  data <- data[order(-data$time), ]
  centres <- max(data$cluster)
  x <- cbind(diag(centres)[data$cluster, ], data$treatment, data$x)
  own <- list(seq_len(ncol(x)), ncol(x) + seq_len(ncol(x)))
  effects <- c(own[[1]][1:centres], own[[2]][1:centres])
  loadings <- lapply(list(c(1, 0), c(0, 1), c(1, -1)), function(causes) causes %x% diag(centres))
  theta <- rep(0.1, 3)
  beta <- numeric(2 * ncol(x))
  for (round in 1:200) {
    precision <- solve(diag(theta[1:2]) + theta[3] * c(1, -1, -1, 1)) %x% diag(centres)
    score <- numeric(length(beta))
    information <- diag(0, length(beta))
    for (cause in 1:2) {
      part <- cox(x, data$status == cause, beta[own[[cause]]])
      score[own[[cause]]] <- part$score
      information[own[[cause]], own[[cause]]] <- part$information
    }
    score[effects] <- score[effects] - precision %*% beta[effects]
    information[effects, effects] <- information[effects, effects] + precision
    step <- solve(information, score)
    beta <- beta + step / max(1, abs(step))

    known <- precision - precision %*% solve(information[effects, effects], precision)
    pull <- precision %*% beta[effects]
    slope <- sapply(loadings, function(z) sum(crossprod(z, pull)^2) - sum(z * (known %*% z)))
    curvature <- sapply(loadings, function(y) sapply(loadings, function(z) sum(crossprod(y, known %*% z)^2)))
    free <- theta > 1e-6 | slope > 0
    before <- theta
    if (any(free)) theta[free] <- pmax(1e-6, theta[free] + solve(curvature[free, free], slope[free]))
    if (max(abs(step), abs(theta - before)) < 1e-5) break
  }
  structure(beta[centres + 1], se = sqrt(solve(information)[centres + 1, centres + 1]))
}
