library(geepack)

generate <- function(n = 300) {
  a1 <- sample(c(-1, 1), n, replace = TRUE)
  response <- rbinom(n, 1, 0.4)
  a2 <- ifelse(response == 1, NA, sample(c(-1, 1), n, replace = TRUE))
  id <- rep(seq_len(n), each = 3)
  time <- rep(0:2, n)
  y <- 0.2 * time * (a1[id] == 1) + sqrt(0.5) * (rnorm(n)[id] + rnorm(3 * n))
  data.frame(id, time, a1 = a1[id], response = response[id], a2 = a2[id], y)
}

# geepack's exchangeable correlation would span a responder's two copies, so each copy is whitened at 0.5 first.
fit <- function(data) {
  responders <- data[data$response == 1, ]
  copies <- rbind(data[data$response == 0, ], transform(responders, a2 = 1), transform(responders, a2 = -1))
  copies <- copies[order(copies$id), ]
  x <- with(copies, cbind(1, pmin(time, 1) * cbind(1, a1), pmax(time - 1, 0) * cbind(1, a1, a2, a1 * a2)))
  whiten <- function(v) v - 0.5 * rep(colMeans(matrix(v, 3)), each = 3)
  copies$x <- apply(x, 2, whiten)
  colnames(copies$x) <- letters[1:7]
  copies$y <- whiten(copies$y)
  model <- geeglm(y ~ 0 + x, data = copies, id = id, weights = 4 - 2 * response)
  sum(c(0, 0, 2, 0, 2, 2, 0) * coef(model))
}
